// A tile-compressed table's cells and lists, as they were before compression (FITS 4.0, section 10.3).

import { loadGzip } from "@sciconv/codecs";
import {
  asList,
  Batch,
  type BlockReader,
  type Box,
  copyRuns,
  guardOf,
  packed,
  packedBlock,
  type Recent,
  type Region,
  readBytes,
  rowRegion,
  splitElements,
  UnsupportedError,
  viewOf,
} from "@sciconv/model/internal";
import { bytesInRow, bytesOfItems } from "../bintable/format.ts";
import type { StoredColumn, TableLayout, TableStorage } from "../bintable/layout.ts";
import { listReader } from "../bintable/lists.ts";
import { BadTile } from "./codecs/bad-tile.ts";
import { canUnpack, unpackColumn } from "./column-codec.ts";
import { unpacking } from "./unpacking.ts";

/** Each compressed list has a 64-bit descriptor. */
export const PACKED_DESCRIPTOR_BYTES = 16;

function checkTiling(plain: TableLayout, tiles: TableLayout, tileRows: number): void {
  const { header, source } = tiles.hdu;
  const where = { file: source.name, place: header.place };
  const expected = Math.ceil(plain.rows / tileRows);
  if (tiles.rows !== expected)
    throw header.damaged(`the table needs ${expected} tiles, but has ${tiles.rows}`);
  for (const { number, format } of plain.columns) {
    const stored = tiles.columns[number - 1].format;
    const method = header.text(`ZCTYP${number}`);
    if (!stored.descriptor || stored.code !== "B" || stored.repeat !== 1)
      throw header.damaged(`TFORM${number} is not a list of bytes`);
    if (bytesInRow(format) > 0 && !canUnpack(method, format)) {
      throw new UnsupportedError(
        `sciconv cannot read column ${number}, which is compressed with ${method}`,
        where,
      );
    }
  }
  const bytes = Math.min(tileRows, plain.rows) * plain.rowBytes;
  guardOf(source).check("tile", bytes, `its tiles of ${bytes} bytes are too large to unpack`, where);
}

export function tiledStorage(plain: TableLayout, tiles: TableLayout, cache: Recent<Box>): TableStorage {
  const { hdu } = tiles;
  const guard = guardOf(hdu.source);
  const tileRows = hdu.header.integer("ZTILELEN", plain.rows ? 1 : 0) || 1;
  checkTiling(plain, tiles, tileRows);
  const rowsIn = (tile: number): number => Math.min(tileRows, plain.rows - tile * tileRows);
  const methodOf = (column: StoredColumn): string => hdu.header.text(`ZCTYP${column.number}`) ?? "";

  /** A tile's cells of one column. For lists, CFITSIO puts the original descriptors before the new ones. */
  async function tileOf(
    column: StoredColumn,
    tile: number,
    signal: AbortSignal | undefined,
  ): Promise<Uint8Array> {
    const { format, number } = column;
    const length = rowsIn(tile) * (bytesInRow(format) + (format.descriptor ? PACKED_DESCRIPTOR_BYTES : 0));
    const load = async (): Promise<Box> => {
      const batch = new Batch(signal);
      const list = asList(
        await listReader(tiles, tiles.columns[number - 1]).read(rowRegion([tiles.rows], tile, 1), batch),
      );
      const [bytes, gzip] = [packed(await list.items(0, list.offsets[1], batch), batch), await loadGzip()];
      const method = format.descriptor ? "GZIP_1" : methodOf(column);
      const where = `column ${number}, tile ${tile + 1}`;
      return {
        bytes: unpacking(hdu, where, () => unpackColumn(bytes, length, method, format, gzip)),
        shape: [rowsIn(tile)],
      };
    };
    // A scan has a tile of every column in use, in each of its steps.
    const room = Math.min(guard.limit("tile"), 3 * tileRows * plain.rowBytes);
    return (await cache.get(`${hdu.index}/${number}/${tile}`, length, load, room)).bytes;
  }

  function cellReader(column: StoredColumn): BlockReader {
    const cellBytes = bytesInRow(column.format);
    return {
      rowBytes: plain.rowBytes,
      async read({ start: [start], count: [count], step: [step] }: Region, batch) {
        const out = batch.allocate(count * cellBytes);
        for (let done = 0; done < count && cellBytes > 0; ) {
          const row = start + done * step;
          const within = row % tileRows;
          const rows = Math.min(count - done, Math.ceil((tileRows - within) / step));
          const cells = await tileOf(column, Math.floor(row / tileRows), batch.signal);
          copyRuns(
            out.subarray(done * cellBytes),
            cellBytes,
            cells.subarray(within * cellBytes),
            step * cellBytes,
            cellBytes,
            rows,
          );
          done += rows;
        }
        return packedBlock(out, "big");
      },
    };
  }

  return {
    cells: (column, cell, itemBytes) =>
      splitElements(cellReader(column), { kind: "opaque", size: itemBytes }, cell),

    async list(column, row, items, signal) {
      const tile = Math.floor(row / tileRows);
      const view = viewOf(await tileOf(column, tile, signal));
      const at = rowsIn(tile) * bytesInRow(column.format) + (row % tileRows) * PACKED_DESCRIPTOR_BYTES;
      const [stored, position] = [at, at + 8].map((offset) => Number(view.getBigUint64(offset)));
      const length = bytesOfItems(column.format.code, items);
      const where = `column ${column.number}, row ${row + 1}`;
      unpacking(hdu, where, () => {
        if (position + stored > tiles.heapBytes) throw new BadTile("its list does not fit the heap");
      });
      guard.check("tile", length, `its list of ${length} bytes is too large to unpack`, {
        file: hdu.source.name,
        place: `${hdu.header.place}, ${where}`,
      });
      const [bytes, gzip] = [
        await readBytes(hdu.source, tiles.heapOffset + position, stored, signal),
        await loadGzip(),
      ];
      // A list that compression did not shorten is stored as it is.
      return stored === length
        ? bytes
        : unpacking(hdu, where, () => unpackColumn(bytes, length, methodOf(column), column.format, gzip));
    },
  };
}
