// Compresses a binary table, a tile of rows at a time and column by column.
import { type Gzip, loadGzip } from "@sciconv/codecs";
import {
  type ArrayData,
  asList,
  BATCH_BYTES,
  Batch,
  lastAtMost,
  packed,
  ranges,
  rowRegion,
  settleAll,
  shapeOf,
  viewOf,
  wordKind,
} from "@sciconv/model/internal";
import { bytesInRow, bytesOfItems, type ColumnFormat, typeOfCode } from "../bintable/format.ts";
import type { ListColumn } from "../bintable/heap.ts";
import { putDescriptor } from "../bintable/lists.ts";
import { MAX_RICE_INPUT } from "./codecs/rice.ts";
import { type Compression, methodFor, packColumn } from "./column-codec.ts";
import { cardImage } from "./headers.ts";
import { PACKED_DESCRIPTOR_BYTES } from "./table-read.ts";
import type { TileTable } from "./tile-table.ts";
import type { Tiling } from "./write.ts";

/** A column as a plain table stores it. For lists, `cells` are the descriptors. */
interface PlainColumn {
  readonly format: ColumnFormat;
  readonly cells: ArrayData;
  readonly lists: ListColumn | undefined;
}

/** Stores each list by itself, and returns the descriptors of the results. */
async function storeLists(
  { format }: PlainColumn,
  lists: ListColumn,
  method: string,
  [first, count]: [number, number],
  table: TileTable,
  rows: Batch,
  gzip: Gzip,
): Promise<Uint8Array> {
  const { offsets, items } = asList(await lists.index.elements(first, count, rows));
  const descriptors = new Uint8Array(count * PACKED_DESCRIPTOR_BYTES);
  const batch = new Batch(rows.signal);
  const itemBytes = bytesOfItems(format.code, 1);
  for (let from = 0; from < count; batch.recycle()) {
    const to = Math.max(from + 1, lastAtMost(offsets, offsets[from] + BATCH_BYTES / itemBytes));
    const all = packed(
      await items(offsets[from], offsets[to] - offsets[from], batch),
      batch,
      "big",
      wordKind(typeOfCode(format.code)),
    );
    for (let row = from; row < to; row++) {
      const length = offsets[row + 1] - offsets[row];
      const start = (offsets[row] - offsets[from]) * itemBytes;
      const plain = new Uint8Array(all.subarray(start, start + length * itemBytes));
      const shorter =
        plain.length > 0 && plain.length <= MAX_RICE_INPUT
          ? await packColumn(plain, method, format, gzip)
          : plain;
      // Readers take a list of its original length as not compressed.
      const stored = shorter.length < plain.length ? shorter : plain;
      putDescriptor(
        viewOf(descriptors),
        row * PACKED_DESCRIPTOR_BYTES,
        PACKED_DESCRIPTOR_BYTES,
        stored.length,
        await table.store(stored),
      );
    }
    from = to;
  }
  return descriptors;
}

export function tileTable(columns: readonly PlainColumn[], rows: number, compression: Compression): Tiling {
  const rowBytes = columns.reduce((total, { format }) => total + bytesInRow(format), 0);
  const tileRows = Math.max(1, Math.min(rows, Math.floor((2 * BATCH_BYTES) / rowBytes)));
  const methods = columns.map(({ format }) =>
    methodFor(format, bytesInRow(format) > MAX_RICE_INPUT ? "gzip" : compression),
  );
  return {
    what: "table",
    rows: Math.ceil(rows / tileRows),
    columns: columns.map(() => ["", { repeat: 1, code: "B", descriptor: "Q" }]),
    lossy: false,
    cards: [
      cardImage("ZTABLE", true, "this table holds a compressed table"),
      cardImage("ZTILELEN", tileRows, "rows per tile"),
      ...methods.map((method, index) => cardImage(`ZCTYP${index + 1}`, method)),
    ],
    async write(table, advance, signal) {
      const [gzip, batch] = [await loadGzip(), new Batch(signal)];
      batch.breadth = columns.length;
      for (const [first, count] of ranges(rows, tileRows)) {
        signal?.throwIfAborted();
        batch.recycle();
        const read = async ({ cells }: PlainColumn): Promise<Uint8Array> =>
          packed(
            await cells.reader.read(rowRegion(shapeOf(cells), first, count), batch),
            batch,
            "big",
            wordKind(cells.type),
          );
        const plain = await settleAll(
          columns.map(async (column) => (bytesInRow(column.format) ? read(column) : new Uint8Array(0))),
        );
        for (const [index, column] of columns.entries()) {
          if (!column.lists) continue;
          const descriptors = await storeLists(
            column,
            column.lists,
            methods[index],
            [first, count],
            table,
            batch,
            gzip,
          );
          const both = new Uint8Array(plain[index].length + descriptors.length);
          both.set(plain[index]);
          both.set(descriptors, plain[index].length);
          plain[index] = both;
        }
        const pack = async ({ format, lists }: PlainColumn, index: number): Promise<Uint8Array> =>
          plain[index].length
            ? packColumn(plain[index], lists ? "GZIP_1" : methods[index], format, gzip)
            : plain[index];
        await table.addRow(await settleAll(columns.map(pack)));
        advance((first + count) / rows);
      }
    },
  };
}
