// For data that is made a whole step of the first dimension at a time.
import { fillWith } from "../loops/copy.ts";
import { type DataType, product } from "../types.ts";
import { type ArrayData, shapeOf } from "./array-data.ts";
import type { Batch } from "./batch.ts";
import { type Block, type BlockReader, type ListBlock, lastAtMost } from "./block.ts";
import { type Region, rowRegion, runsOf } from "./region.ts";
import { overlap, type ScanOptions, settleAll } from "./scan.ts";
import { ranges, rowsPerBatch } from "./steps.ts";
import { concatBlocks, sliceBlock, takeRuns } from "./take.ts";

export type ReadRows = (first: number, count: number, batch: Batch) => Block | Promise<Block>;

/** A reader over something that serves whole, consecutive rows only. */
export function rowReader(
  type: DataType,
  shape: readonly number[],
  readRows: ReadRows,
  rowBytes?: number,
): BlockReader {
  const cell = shape.slice(1);
  const readPart = async ({ start, count, step }: Region, batch: Batch): Promise<Block> => {
    const parts: Block[] = [];
    for (const [done, rows] of product(count) > 0 ? ranges(count[0], step[0] === 1 ? count[0] : 1) : []) {
      const block = await readRows(start[0] + done * step[0], rows, batch);
      const part = { start: start.with(0, 0), count: count.with(0, rows), step: step.with(0, 1) };
      parts.push(takeRuns(type, block, runsOf([rows, ...cell], part), batch));
    }
    return concatBlocks(type, parts, batch);
  };
  return {
    rowBytes,
    read(region, batch) {
      const { start, count, step } = region;
      const whole =
        step[0] === 1 && count.every((size, axis) => size > 0 && (axis === 0 || size === shape[axis]));
      return whole ? Promise.resolve(readRows(start[0], count[0], batch)) : readPart(region, batch);
    },
  };
}

/** Lists whose items are made only when asked for. `readLists` gives those of whole lists, end to end. */
export function lazyLists(itemType: DataType, offsets: Float64Array, readLists: ReadRows): ListBlock {
  return {
    form: "list",
    offsets,
    async items(first, count, batch) {
      if (count === 0) return concatBlocks(itemType, [], batch);
      const [from, to] = [lastAtMost(offsets, first), lastAtMost(offsets, first + count - 1)];
      const block = await readLists(from, to - from + 1, batch);
      const whole = first === offsets[from] && first + count === offsets[to + 1];
      return whole ? block : sliceBlock(itemType, block, first - offsets[from], count, batch);
    },
  };
}

/** `count` copies of an element, side by side. */
export function repeatBytes(element: Uint8Array, count: number, batch: Batch): Uint8Array {
  const bytes = batch.allocate(count * element.length);
  fillWith(bytes, element);
  return bytes;
}

export function readRows(array: ArrayData, first: number, count: number, batch: Batch): Promise<Block> {
  return array.reader.read(rowRegion(shapeOf(array), first, count), batch);
}

/** Shows `visit` the same rows of all the columns at once, for questions that compare them. */
export function scanRows<T extends ArrayData>(
  columns: readonly T[],
  rows: number,
  visit: (blocks: ReadonlyMap<T, Block>, first: number, count: number, batch: Batch) => void | Promise<void>,
  { signal, ordered }: ScanOptions,
): Promise<void> {
  const run = async ([first, count]: [number, number], batch: Batch): Promise<void> => {
    batch.breadth = columns.length;
    const blocks = await settleAll(columns.map((column) => readRows(column, first, count, batch)));
    await visit(new Map(columns.map((column, index) => [column, blocks[index]])), first, count, batch);
  };
  return overlap(ranges(rows, rowsPerBatch(columns)), run, signal, ordered ? { inFlight: 1 } : {});
}
