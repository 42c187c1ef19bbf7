// Writing variable-length columns: where each list goes, the descriptors, and the heap itself.
import {
  type ArrayData,
  asList,
  BATCH_BYTES,
  Batch,
  type Block,
  copyRange,
  type Destination,
  INDEX_SPAN,
  type ListBlock,
  ListIndex,
  lastAtMost,
  lengthsOf,
  offsetsOf,
  overlap,
  packed,
  ranges,
  type Surveyor,
  wordKind,
  writeFiller,
} from "@sciconv/model/internal";
import { packBits } from "./cells.ts";
import { bytesOfItems, typeOfCode } from "./format.ts";
import { coverageOf, type HeapNotes } from "./heap-notes.ts";
import type { Descriptors } from "./lists.ts";

/** A column whose items are already as FITS stores them, except that bits take a byte each. */
export interface ListColumn {
  readonly code: string;
  /** Its lengths are in bytes. */
  readonly index: ListIndex;
  readonly longest: number;
}

/** Rows whose lists lie back to back, row by row. */
interface Run {
  readonly columns: readonly ListColumn[];
  readonly emptyAtZero: boolean;
  readonly first: number;
  readonly rows: number;
  /** A list's position is this plus the bytes of all earlier lists in these columns. */
  readonly base: number;
}

export interface Heap {
  readonly gap: number;
  readonly bytes: number;
  readonly runs: readonly Run[];
  readonly unused: readonly (readonly [offset: number, length: number, base64: string])[];
  /** The gap and the heap, if they had to be put together beforehand. */
  readonly image?: Uint8Array;
}

export async function measureLists(array: ArrayData, code: string, survey: Surveyor): Promise<ListColumn> {
  const itemBytes = bytesOfItems(code, 8) / 8;
  let longest = 0;
  const bytesOfLists = (block: Block): Float64Array =>
    lengthsOf(asList(block).offsets).map((count) => {
      if (count > longest) longest = count;
      return Math.ceil(count * itemBytes);
    });
  const index = await ListIndex.build(array, bytesOfLists, survey);
  return { code, index, longest };
}

/** One column after another. */
export function tidyHeap(columns: readonly ListColumn[], rows: number): Heap {
  const starts = offsetsOf(columns.map(({ index }) => index.total));
  const runs = columns.map(
    (column, at): Run => ({ columns: [column], emptyAtZero: false, first: 0, rows, base: starts[at] }),
  );
  return { gap: 0, bytes: starts[columns.length], runs, unused: [] };
}

/** The noted arrangement, if every run still has the size that it had. `noted` is in the notes' order. */
export async function notedHeap(
  notes: HeapNotes,
  noted: readonly (ListColumn | undefined)[],
  all: readonly ListColumn[],
  rows: number,
  signal?: AbortSignal,
): Promise<Heap | undefined> {
  const covered = notes.series.flatMap((series) => series.columns.map((position) => noted[position]));
  const coverage = coverageOf(notes);
  if (!coverage || covered.length !== all.length || !all.every((column) => covered.includes(column)))
    return undefined;
  const batch = new Batch(signal);
  const runs: Run[] = [];
  for (const { columns: positions, emptyAtZero, runs: stated } of notes.series) {
    const columns = positions.flatMap((position) => noted[position] ?? []);
    if (stated.reduce((total, [count]) => total + count, 0) !== rows) return undefined;
    let first = 0;
    let before = 0;
    for (const [count, position, bytes] of stated) {
      let after = 0;
      batch.recycle();
      for (const { index } of columns) after += (await index.offsets(first + count, 0, batch))[0];
      if (after - before !== bytes) return undefined;
      runs.push({ columns, emptyAtZero, first, rows: count, base: position - before });
      first += count;
      before = after;
    }
  }
  const filler = new Map(notes.filler);
  const unused = coverage.unused.map(
    ([offset, length]) => [offset, length, filler.get(offset) ?? ""] as const,
  );
  const heap = { ...notes, runs, unused };
  return coverage.shared ? assembled(heap, signal) : heap;
}

/** Undefined if lists that share bytes no longer agree on them, because one was edited. */
async function assembled(heap: Heap, signal?: AbortSignal): Promise<Heap | undefined> {
  const image = new Uint8Array(heap.gap + heap.bytes);
  const written = new Uint8Array(image.length);
  let agree = true;
  const write = async (offset: number, bytes: Uint8Array): Promise<void> => {
    agree &&= bytes.every((byte, at) => !written[offset + at] || image[offset + at] === byte);
    image.set(bytes, offset);
    written.fill(1, offset, offset + bytes.length);
  };
  await writeHeap(heap, 0, { sink: { write }, order: "big", signal });
  return agree ? { ...heap, image } : undefined;
}

export async function describeRows(
  heap: Heap,
  first: number,
  count: number,
  batch: Batch,
): Promise<Map<ListColumn, Descriptors>> {
  const described = new Map<ListColumn, Descriptors & { before: Float64Array }>();
  for (const column of new Set(heap.runs.flatMap((run) => run.columns))) {
    const counts = lengthsOf(asList(await column.index.elements(first, count, batch)).offsets);
    described.set(column, {
      counts,
      positions: new Float64Array(count),
      before: await column.index.offsets(first, count, batch),
    });
  }
  for (const run of heap.runs) {
    const columns = run.columns.flatMap((column) => described.get(column) ?? []);
    const end = Math.min(count, run.first + run.rows - first);
    for (let row = Math.max(0, run.first - first); row < end; row++) {
      let position = run.base;
      for (const { before } of columns) position += before[row];
      for (const { counts, positions, before } of columns) {
        positions[row] = counts[row] === 0 && run.emptyAtZero ? 0 : position;
        position += before[row + 1] - before[row];
      }
    }
  }
  return described;
}

interface Lists {
  readonly code: string;
  readonly block: ListBlock;
  /** Running totals of bytes, for the rows of `block`. */
  readonly before: Float64Array;
}

async function itemsOf(
  { code, block }: Lists,
  first: number,
  count: number,
  batch: Batch,
): Promise<Uint8Array> {
  return packed(await block.items(first, count, batch), batch, "big", wordKind(typeOfCode(code)));
}

/** The heap bytes of the rows from `from` up to `to`. `starts` has each row's position. */
async function interleave(
  columns: readonly Lists[],
  starts: Float64Array,
  from: number,
  to: number,
  batch: Batch,
): Promise<Uint8Array> {
  const read = (lists: Lists): Promise<Uint8Array> =>
    itemsOf(lists, lists.block.offsets[from], lists.block.offsets[to] - lists.block.offsets[from], batch);
  if (columns.length === 1 && columns[0].code !== "X") return read(columns[0]);
  const bytes = batch.allocate(starts[to] - starts[from]);
  const cursors = starts.slice(from, to).map((start) => start - starts[from]);
  for (const lists of columns) {
    const items = await read(lists);
    const { before, block } = lists;
    const { offsets } = block;
    for (let row = from; row < to; row++) {
      const length = before[row + 1] - before[row];
      if (lists.code !== "X")
        copyRange(bytes, cursors[row - from], items, before[row] - before[from], length);
      else
        packBits(
          bytes,
          cursors[row - from],
          items,
          offsets[row] - offsets[from],
          offsets[row + 1] - offsets[row],
        );
      cursors[row - from] += length;
    }
  }
  return bytes;
}

/** The heap bytes of one row that is larger than a batch, in pieces. */
async function* pieces(columns: readonly Lists[], row: number, batch: Batch): AsyncGenerator<Uint8Array> {
  for (const lists of columns) {
    const { offsets } = lists.block;
    for (const [first, count] of ranges(offsets[row + 1] - offsets[row], BATCH_BYTES / 8)) {
      batch.recycle();
      const items = await itemsOf(lists, offsets[row] + first, count, batch);
      const bytes = lists.code === "X" ? batch.allocate(Math.ceil(count / 8)) : items;
      if (lists.code === "X") packBits(bytes, 0, items, 0, count);
      yield bytes;
    }
  }
}

/** Writes the gap and the heap, which start at `offset`. */
export async function writeHeap(heap: Heap, offset: number, { sink, signal }: Destination): Promise<void> {
  if (heap.image) return sink.write(offset, heap.image);
  for (const [at, length, filler] of heap.unused) await writeFiller(sink, offset + at, length, filler);
  function* steps(): Generator<[Run, number, number]> {
    for (const run of heap.runs) {
      for (const [first, count] of ranges(run.rows, INDEX_SPAN)) yield [run, run.first + first, count];
    }
  }
  // Items get a batch of their own, recycled while the rows' lengths stay in the outer one.
  const itemBatches = new WeakMap<Batch, Batch>();
  const write = async ([run, first, count]: [Run, number, number], rowBatch: Batch): Promise<void> => {
    const batch = itemBatches.get(rowBatch) ?? new Batch(signal);
    itemBatches.set(rowBatch, batch);
    const columns: Lists[] = [];
    for (const { code, index } of run.columns) {
      const block = asList(await index.elements(first, count, rowBatch));
      columns.push({ code, block, before: await index.offsets(first, count, rowBatch) });
    }
    const starts = new Float64Array(count + 1).map((_, row) =>
      columns.reduce((position, { before }) => position + before[row], offset + heap.gap + run.base),
    );
    for (let from = 0; from < count; ) {
      signal?.throwIfAborted();
      batch.recycle();
      const to = lastAtMost(starts, starts[from] + BATCH_BYTES);
      let position = starts[from];
      for await (const bytes of to > from
        ? [interleave(columns, starts, from, to, batch)]
        : pieces(columns, from, batch)) {
        if (bytes.length > 0) await sink.write(position, bytes);
        position += bytes.length;
      }
      from = Math.max(to, from + 1);
    }
  };
  await overlap(steps(), write, signal);
}
