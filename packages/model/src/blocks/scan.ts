// One pass over many arrays, in bounded memory, with reading and processing overlapped.

import type { Dimension } from "../dimension.ts";
import { checkpoint } from "../io/checkpoint.ts";
import { Shelf } from "../tiles/shelf.ts";
import { type DataType, itemSize, product } from "../types.ts";
import { BATCH_BYTES, Batch } from "./batch.ts";
import type { Block, BlockReader } from "./block.ts";
import { type Region, rowRegion, type Tile, tilesOf, wholeRegion } from "./region.ts";

/** The part of a variable that moving its bytes needs. */
export interface ArrayData {
  readonly type: DataType;
  readonly dimensions: readonly Dimension[];
  readonly reader: BlockReader;
}

interface StepSize {
  readonly perArray: number;
  readonly most: number;
}

/** One being read, one being transformed, one being written; and one more, to keep the threads that inflate busy. */
const [STEPS_IN_FLIGHT, TILED_STEPS_IN_FLIGHT] = [3, 4];
/** Wide tables get larger steps, or each column's share would be too small to repay the calls that move it. */
const WIDE_ROWS: StepSize = { perArray: 64 << 10, most: 3 * BATCH_BYTES };
/** Columns that are moved one by one want more still, and so only two steps are in flight. */
const WIDE_COLUMNS: StepSize = { perArray: 320 << 10, most: 7 * BATCH_BYTES };
const MAX_BREADTH = 1024;
/** How much larger than usual a step may be, so as not to cut tiles. */
const MAX_STRETCH = 2.5;

export function shapeOf(array: Pick<ArrayData, "dimensions">): number[] {
  return array.dimensions.map((dimension) => dimension.size);
}

/** Bytes that one element takes in a batch. A list's items are fetched separately. */
export function weightOf(type: DataType): number {
  if (type.kind !== "compound") return itemSize(type) ?? 32;
  return type.members.reduce(
    (total, member) => total + weightOf(member.type) * product(member.shape ?? []),
    0,
  );
}

export function cellWeight(array: ArrayData): number {
  return weightOf(array.type) * product(shapeOf(array).slice(1));
}

export function stepsInFlight(arrays: readonly ArrayData[]): { inFlight: number } {
  return { inFlight: arrays.some(({ reader }) => reader.tile) ? TILED_STEPS_IN_FLIGHT : STEPS_IN_FLIGHT };
}

/** A whole number of bands that is near `usual`, if there is one. */
function inWholeBands(usual: number, band: number): number {
  return band > MAX_STRETCH * usual ? usual : Math.max(1, Math.floor(usual / band)) * band;
}

/** Cuts a region into the steps of a scan, of about `items` elements each. */
export function stepsIn(
  { reader: { tile = [] } }: ArrayData,
  region: Region,
  items: number,
): Generator<Tile> {
  const axis = tile.length === region.count.length ? tile.findIndex((length) => length > 1) : -1;
  const band = axis < 0 ? 1 : tile[axis] * product(region.count.slice(axis + 1));
  return tilesOf(region, inWholeBands(items, Math.max(1, band)));
}

/** How many steps of their shared first dimension to read from these arrays at once. */
export function rowsPerBatch(arrays: readonly ArrayData[], { perArray, most }: StepSize = WIDE_ROWS): number {
  const wanted = arrays.reduce((total, array) => total + cellWeight(array), 0);
  const fetched = arrays.reduce((bytes, array) => Math.max(bytes, array.reader.rowBytes ?? 0), wanted);
  const budget = Math.min(most, Math.max(BATCH_BYTES, arrays.length * perArray));
  const band = arrays.reduce((rows, { reader }) => Math.max(rows, reader.tile?.[0] ?? 1), 1);
  return inWholeBands(Math.max(1, Math.floor(budget / Math.max(1, fetched))), band);
}

/** Like Promise.all, but nothing is still running when it rejects, so buffers and files can be released. */
export async function settleAll<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}

/** Runs a few steps at a time, each on a recycled batch. They start in order but may finish in any. */
export async function overlap<Step>(
  steps: Iterable<Step>,
  run: (step: Step, batch: Batch) => Promise<void>,
  signal: AbortSignal | undefined,
  { inFlight = STEPS_IN_FLIGHT, shelf: given }: { readonly inFlight?: number; readonly shelf?: Shelf } = {},
): Promise<void> {
  const queue = steps[Symbol.iterator]();
  const ahead = [queue.next(), queue.next()];
  const single = ahead[1].done;
  const shelf = given ?? (single ? undefined : new Shelf());
  const take = (): IteratorResult<Step> => ahead.shift() ?? queue.next();
  let failed = false;
  const work = async (batch: Batch): Promise<void> => {
    try {
      for (let next = take(); !next.done && !failed; next = take()) {
        signal?.throwIfAborted();
        batch.recycle();
        await run(next.value, batch);
        await checkpoint(signal);
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  const start = (): Promise<void> => {
    const batch = new Batch(signal, shelf);
    return single ? work(batch) : batch.withKernels(() => work(batch));
  };
  await settleAll(Array.from({ length: inFlight }, start)).finally(() => shelf?.close());
}

/** Like `overlap`, but what each step has prepared is handed to `finish` one at a time, in the steps' order. */
export function overlapInOrder<Step, Prepared>(
  steps: Iterable<Step>,
  prepare: (step: Step, batch: Batch) => Promise<Prepared>,
  finish: (prepared: Prepared, step: Step, batch: Batch) => Promise<void>,
  signal: AbortSignal | undefined,
): Promise<void> {
  let previous: Promise<unknown> = Promise.resolve();
  const run = async (step: Step, batch: Batch): Promise<void> => {
    const preparing = prepare(step, batch);
    previous = settleAll([previous, preparing]).then(async () => finish(await preparing, step, batch));
    await previous;
  };
  return overlap(steps, run, signal);
}

export function* ranges(total: number, size: number): Generator<[first: number, count: number]> {
  for (let first = 0; first < total; first += size) yield [first, Math.min(size, total - first)];
}

interface Piece<T> {
  readonly array: T;
  readonly region: Region;
  readonly first: number;
}

/** Arrays that share a first dimension advance together, so that rows stored together are read once. */
function* stepsOf<T extends ArrayData>(arrays: readonly T[], size?: StepSize): Generator<Piece<T>[]> {
  const groups: { members: T[]; weight: number }[] = [];
  const [stored, computed] = [0, 1].map(() => new Map<Dimension, (typeof groups)[number]>());
  for (const array of arrays) {
    const shape = shapeOf(array);
    if (product(shape) * weightOf(array.type) === 0) continue;
    const weight = cellWeight(array);
    if (shape.length === 0 || weight > BATCH_BYTES / 2) {
      for (const tile of stepsIn(array, wholeRegion(shape), BATCH_BYTES / weightOf(array.type)))
        yield [{ array, ...tile }];
      continue;
    }
    // What reads nothing need not keep pace with what does, and takes far fewer steps alone.
    const open = array.reader.rowBytes === 0 ? computed : stored;
    let group = open.get(array.dimensions[0]);
    if (!group || group.members.length === MAX_BREADTH || group.weight + weight > BATCH_BYTES) {
      group = { members: [], weight: 0 };
      groups.push(group);
      open.set(array.dimensions[0], group);
    }
    group.members.push(array);
    group.weight += weight;
  }
  for (const { members } of groups) {
    const shapes = members.map(shapeOf);
    for (const [row, rows] of ranges(shapes[0][0], rowsPerBatch(members, size))) {
      yield members.map((array, index) => ({
        array,
        region: rowRegion(shapes[index], row, rows),
        first: row * product(shapes[index].slice(1)),
      }));
    }
  }
}

/** Whether so many narrow, plain arrays share a first dimension that they would fill the usual steps. */
function isWide(arrays: readonly ArrayData[]): boolean {
  const counts = new Map<Dimension, number>();
  for (const array of arrays) {
    if (array.reader.tile) return false;
    const [rows] = array.dimensions;
    if (rows && cellWeight(array) <= WIDE_ROWS.perArray) counts.set(rows, (counts.get(rows) ?? 0) + 1);
  }
  return [...counts.values()].some((count) => count * WIDE_COLUMNS.perArray > WIDE_ROWS.most);
}

export interface ScanOptions {
  readonly signal?: AbortSignal;
  /** Visit the blocks one at a time, and always in the same order. Only reading then overlaps. */
  readonly ordered?: boolean;
}

/** Shows `visit` every element of every array once. `first` is the flat index of the block's first element. */
export function scanArrays<T extends ArrayData>(
  arrays: readonly T[],
  visit: (array: T, block: Block, batch: Batch, first: number, count: number) => void | Promise<void>,
  { signal, ordered }: ScanOptions,
): Promise<void> {
  const readAll = <R>(
    pieces: Piece<T>[],
    batch: Batch,
    use: (piece: Piece<T>, block: Block) => R | Promise<R>,
  ): Promise<R[]> => {
    batch.breadth = pieces.length;
    return settleAll(
      pieces.map(async (piece) => use(piece, await piece.array.reader.read(piece.region, batch))),
    );
  };
  const show = ({ array, region, first }: Piece<T>, block: Block, batch: Batch): void | Promise<void> =>
    visit(array, block, batch, first, product(region.count));
  if (!ordered) {
    const run = async (pieces: Piece<T>[], batch: Batch): Promise<void> =>
      void (await readAll(pieces, batch, (piece, block) => show(piece, block, batch)));
    return isWide(arrays)
      ? overlap(stepsOf(arrays, WIDE_COLUMNS), run, signal, { inFlight: 2 })
      : overlap(stepsOf(arrays), run, signal, stepsInFlight(arrays));
  }
  return overlapInOrder(
    stepsOf(arrays),
    (pieces, batch) => readAll(pieces, batch, (_piece, block) => block),
    async (blocks, pieces, batch) => {
      for (const [index, block] of blocks.entries()) await show(pieces[index], block, batch);
    },
    signal,
  );
}
