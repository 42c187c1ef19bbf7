// Reading variable-length columns (FITS 4.0, section 7.3.5).

import {
  type Batch,
  type Block,
  type BlockReader,
  concatBlocks,
  cutShort,
  gather,
  lastAtMost,
  offsetsOf,
  packed,
  packedBlock,
  type Region,
  viewOf,
} from "@sciconv/model/internal";
import { DamagedPartError } from "../hdu/damage.ts";
import { unpackBits } from "./cells.ts";
import { bytesInRow, bytesOfItems } from "./format.ts";
import { rowReader, type StoredColumn, type TableLayout, type TableStorage } from "./layout.ts";

export interface Descriptors {
  readonly counts: Float64Array;
  /** From the start of the heap. */
  readonly positions: Float64Array;
}

/** `size` is 8 for P and 16 for Q. */
export function putDescriptor(
  view: DataView,
  at: number,
  size: number,
  count: number,
  position: number,
): void {
  for (let half = 0; half < 2; half++) {
    const value = half ? position : count;
    const end = at + ((half + 1) * size) / 2;
    if (size === 16) view.setUint32(end - 8, Math.floor(value / 2 ** 32));
    view.setUint32(end - 4, value % 2 ** 32);
  }
}

/** Reads descriptors, and refuses any that point outside the heap. */
export async function readDescriptors(
  layout: TableLayout,
  column: StoredColumn,
  rows: Region,
  batch: Batch,
): Promise<Descriptors> {
  const { source, header, dataOffset } = layout.hdu;
  const size = bytesInRow(column.format);
  const view = viewOf(packed(await rowReader(layout, column, [], size).read(rows, batch), batch));
  const number = (at: number): number =>
    size === 8 ? view.getUint32(at) : view.getUint32(at) * 2 ** 32 + view.getUint32(at + 4);
  const counts = new Float64Array(rows.count[0]);
  const positions = new Float64Array(rows.count[0]);
  const itemBytes = bytesOfItems(column.format.code, 8) / 8;
  for (let index = 0; index < counts.length; index++) {
    counts[index] = number(index * size);
    positions[index] = number(index * size + size / 2);
    const end = positions[index] + Math.ceil(counts[index] * itemBytes);
    if (
      counts[index] === 0 ||
      (end <= layout.heapBytes && (layout.tiled || layout.heapOffset + end <= source.size))
    )
      continue;
    const row = rows.start[0] + index * rows.step[0];
    const part = `column ${column.number}, row ${row + 1}`;
    const where = { file: source.name, place: `${header.place}, ${part}` };
    if (end <= layout.heapBytes) throw cutShort(layout.heapOffset + end, source.size, where);
    throw new DamagedPartError(
      layout.hdu,
      part,
      `its ${counts[index]} items at heap offset ${positions[index]} do not fit the heap of ${layout.heapBytes} bytes`,
      layout.tiled ? undefined : dataOffset + row * layout.rowBytes + column.offset,
    );
  }
  return { counts, positions };
}

export function listReader(layout: TableLayout, column: StoredColumn): BlockReader {
  const { code } = column.format;
  const itemBits = bytesOfItems(code, 8);

  async function readItems(
    rows: Region,
    offsets: Float64Array,
    positions: Float64Array,
    first: number,
    count: number,
    batch: Batch,
  ): Promise<Block> {
    if (count === 0) return packedBlock(new Uint8Array(0), "big");
    const firstList = lastAtMost(offsets, first);
    const lists = lastAtMost(offsets, first + count - 1) - firstList + 1;
    // The range may start and end in the middle of a list.
    const skipped = first - offsets[firstList];
    const taken = (list: number): number =>
      Math.min(offsets[firstList + list + 1], first + count) - Math.max(offsets[firstList + list], first);
    const leadingBits = (list: number): number => (list ? 0 : (skipped * itemBits) % 8);
    const lengthOf = (list: number): number => Math.ceil((leadingBits(list) + taken(list) * itemBits) / 8);
    const skippedBytes = Math.floor((skipped * itemBits) / 8);
    const fromHeap = (): Promise<Uint8Array> => {
      const starts = positions
        .slice(firstList, firstList + lists)
        .map((position) => layout.heapOffset + position);
      starts[0] += skippedBytes;
      return gather(layout.hdu.source, starts, lengthOf, batch);
    };
    const fromTiles = async (storage: TableStorage): Promise<Uint8Array> => {
      const parts: Block[] = [];
      for (let list = 0; list < lists; list++) {
        if (taken(list) === 0) continue;
        const [index, from] = [firstList + list, list ? 0 : skippedBytes];
        const whole = await storage.list(
          column,
          rows.start[0] + index * rows.step[0],
          offsets[index + 1] - offsets[index],
          batch.signal,
        );
        parts.push(packedBlock(whole.subarray(from, from + lengthOf(list)), "big"));
      }
      return packed(concatBlocks({ kind: "uint8" }, parts, batch), batch);
    };
    const bytes = await (layout.tiled ? fromTiles(layout.tiled) : fromHeap());
    if (code !== "X") return packedBlock(bytes, "big");
    const bits = batch.allocate(count);
    for (let list = 0, to = 0, from = 0; list < lists; to += taken(list), from += lengthOf(list++)) {
      unpackBits(bits, to, bytes, from * 8 + leadingBits(list), taken(list));
    }
    return packedBlock(bits, "big");
  }

  return {
    rowBytes: layout.rowBytes,
    async read(region, batch) {
      const { counts, positions } = await readDescriptors(layout, column, region, batch);
      const offsets = offsetsOf(counts);
      return {
        form: "list",
        offsets,
        items: (first, count, within) => readItems(region, offsets, positions, first, count, within),
      };
    },
  };
}
