// One pass over many arrays, in bounded memory, with reading and processing overlapped.

import { checkpoint } from "../io/checkpoint.ts";
import { Shelf } from "../tiles/shelf.ts";
import { product } from "../types.ts";
import type { ArrayData } from "./array-data.ts";
import { Batch } from "./batch.ts";
import type { Block } from "./block.ts";
import { type Piece, paceOf, stepsOf, USUAL_PACE } from "./steps.ts";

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
  {
    inFlight = USUAL_PACE.inFlight,
    shelf: given,
  }: { readonly inFlight?: number; readonly shelf?: Shelf } = {},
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
    const pace = paceOf(arrays, true);
    return overlap(stepsOf(arrays, pace), run, signal, pace);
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
