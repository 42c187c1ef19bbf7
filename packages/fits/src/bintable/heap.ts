// Writing variable-length columns: where each list goes, and the descriptors that say so.
import {
  type ArrayData,
  asList,
  Batch,
  type Block,
  ListIndex,
  lengthsOf,
  offsetsOf,
  type Surveyor,
} from "@sciconv/model/internal";
import { bytesOfItems } from "./format.ts";
import { coverageOf, type HeapNotes } from "./heap-notes.ts";
import { assembled } from "./heap-write.ts";
import type { Descriptors } from "./lists.ts";

/** A column whose items are already as FITS stores them, except that bits take a byte each. */
export interface ListColumn {
  readonly code: string;
  /** Its lengths are in bytes. */
  readonly index: ListIndex;
  readonly longest: number;
}

/** Rows whose lists lie back to back, row by row. */
export interface Run {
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
