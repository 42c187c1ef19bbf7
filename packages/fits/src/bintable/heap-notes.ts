// Describes how a writer arranged the heap, in a few numbers, so that it can be arranged that way again.
import {
  BATCH_BYTES,
  type Batch,
  FillerReader,
  MAX_FILLER_BYTES,
  overlap,
  ranges,
  rowRegion,
  settleAll,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { bytesOfItems } from "./format.ts";
import type { TableLayout } from "./layout.ts";
import { type Descriptors, readDescriptors } from "./lists.ts";

/** Beyond this the notes would grow with the data. */
const MAX_RUNS = 2000;
/** A heap whose lists overlap is put together in memory. */
const MAX_SHARED_BYTES = 16 << 20;

const size = /* @__PURE__ */ z.lazy(() => z.int().check(z.gte(0)));

// This is stored in residue: later versions must go on reading it.
export const heapNotes = /* @__PURE__ */ z.lazy(() =>
  z.object({
    /** Bytes between the rows and the heap. */
    gap: size,
    bytes: size,
    /** Each variable-length column is in one series. */
    series: z.array(
      z.object({
        /** Positions in the notes' `columns`. A row's lists follow each other in this order. */
        columns: z.array(size).check(z.minLength(1)),
        /** Empty lists have offset 0, rather than the offset that the next list gets. */
        emptyAtZero: z.boolean(),
        /** Rows stored back to back: how many, at which heap offset, in how many bytes. */
        runs: z.array(z.tuple([size, size, size])),
      }),
    ),
    /** Bytes that no list uses and that are not zero, by offset from the end of the rows. */
    filler: z.optional(z.array(z.tuple([size, z.base64()]))),
  }),
);

export type HeapNotes = z.infer<typeof heapNotes>;
type Series = HeapNotes["series"][number];

/** Follows one guess at the arrangement through the rows, until the descriptors contradict it. */
class Guess implements Series {
  readonly runs: Series["runs"] = [];
  readonly columns: number[];
  readonly emptyAtZero: boolean;
  holds = true;

  constructor(columns: number[], emptyAtZero: boolean) {
    this.columns = columns;
    this.emptyAtZero = emptyAtZero;
  }

  follow(
    descriptors: readonly (Descriptors | undefined)[],
    itemBytes: readonly number[],
    rows: number,
  ): void {
    for (let row = 0; row < rows && this.holds; row++) {
      let start = -1;
      let bytes = 0;
      for (const column of this.columns) {
        const { counts, positions } = descriptors[column] as Descriptors;
        if (counts[row] === 0 && this.emptyAtZero) this.holds &&= positions[row] === 0;
        else if (start < 0) start = positions[row];
        else this.holds &&= positions[row] === start + bytes;
        bytes += Math.ceil(counts[row] * itemBytes[column]);
      }
      const run = this.runs.at(-1);
      if (run && start >= 0 && run[2] === 0 && this.emptyAtZero) run[1] = start;
      if (run && (start < 0 || start === run[1] + run[2])) {
        run[0]++;
        run[2] += bytes;
      } else this.holds &&= this.runs.push([1, Math.max(0, start), bytes]) <= MAX_RUNS;
    }
  }
}

/** Row by row, in column order or in the order of the first full row; or each column by itself. */
function guessesFor(columns: number[], descriptors: readonly (Descriptors | undefined)[]): Guess[] {
  const full =
    descriptors[columns[0]]?.counts.findIndex((_, row) =>
      columns.every((it) => descriptors[it]?.counts[row]),
    ) ?? -1;
  const position = (column: number): number => descriptors[column]?.positions[full] ?? 0;
  const orders = columns.length > 1 ? [columns, columns.toSorted((a, b) => position(a) - position(b))] : [];
  return [...orders, ...columns.map((column) => [column])].flatMap((order) => [
    new Guess(order, false),
    new Guess(order, true),
  ]);
}

function runCount(series: readonly Series[]): number {
  return series.reduce((total, { runs }) => total + runs.length, 0);
}

async function findSeries(layout: TableLayout, signal?: AbortSignal): Promise<Series[] | undefined> {
  const columns = layout.columns.flatMap(({ format }, index) =>
    format.descriptor && format.repeat ? index : [],
  );
  if (columns.length === 0) return [];
  if (layout.rows === 0)
    return columns.map((column) => ({ columns: [column], emptyAtZero: false, runs: [] }));
  const itemBytes = layout.columns.map(({ format }) => bytesOfItems(format.code, 8) / 8);
  let guesses: Guess[] | undefined;
  const follow = async ([first, count]: [number, number], batch: Batch): Promise<void> => {
    batch.breadth = columns.length;
    const rows = rowRegion([layout.rows], first, count);
    const descriptors = await settleAll(
      layout.columns.map(async (column, index) =>
        columns.includes(index) ? readDescriptors(layout, column, rows, batch) : undefined,
      ),
    );
    guesses ??= guessesFor(columns, descriptors);
    for (const guess of guesses) guess.follow(descriptors, itemBytes, count);
  };
  await overlap(ranges(layout.rows, Math.max(1, Math.floor(BATCH_BYTES / layout.rowBytes))), follow, signal, {
    inFlight: 1,
  });

  const holding = (guesses ?? []).filter(({ holds }) => holds).sort((a, b) => a.runs.length - b.runs.length);
  const together = holding.filter((guess) => guess.columns.length > 1).slice(0, 1);
  const apart = columns.flatMap(
    (column) => holding.find((guess) => String(guess.columns) === String(column)) ?? [],
  );
  const [best] = [together, apart.length === columns.length ? apart : []]
    .filter((series) => series.length > 0 && runCount(series) <= MAX_RUNS)
    .sort((a, b) => runCount(a) - runCount(b));
  return best?.map(({ columns: order, emptyAtZero, runs }) => ({ columns: order, emptyAtZero, runs }));
}

interface Coverage {
  /** The ranges after the rows that no list uses. */
  readonly unused: [offset: number, length: number][];
  /** Some lists overlap. */
  readonly shared: boolean;
}

/** Undefined if a heap so covered cannot be written again. */
export function coverageOf({ gap, bytes, series }: HeapNotes): Coverage | undefined {
  const used = series.flatMap(({ runs }) => runs.filter((run) => run[2] > 0)).sort((a, b) => a[1] - b[1]);
  const unused: Coverage["unused"] = [];
  let shared = false;
  let end = 0;
  for (const [, position, length] of [...used, [0, bytes, 0]]) {
    shared ||= gap + position < end;
    if (gap + position > end) unused.push([end, gap + position - end]);
    end = Math.max(end, gap + position + length);
  }
  if (end > gap + bytes || (shared && bytes > MAX_SHARED_BYTES)) return undefined;
  return unused.reduce((total, [, length]) => total + length, 0) <= MAX_FILLER_BYTES
    ? { unused, shared }
    : undefined;
}

export async function noteHeap(
  layout: TableLayout,
  warn: (message: string) => void,
  signal?: AbortSignal,
): Promise<HeapNotes | undefined> {
  const rowsEnd = layout.hdu.dataOffset + layout.rows * layout.rowBytes;
  const series = await findSeries(layout, signal);
  if (series?.length === 0 && layout.hdu.pcount === 0) return undefined;
  const notes = series && { gap: layout.heapOffset - rowsEnd, bytes: layout.heapBytes, series };
  const unused = notes && coverageOf(notes)?.unused;
  if (!unused) {
    warn("its heap is arranged too irregularly to remember; a copy has the same values in a tidy heap");
    return undefined;
  }
  if (layout.tiled) return notes;
  const reader = new FillerReader(layout.hdu.source, signal);
  const filler: [number, string][] = [];
  for (const [offset, length] of unused) {
    const bytes = await reader.read(rowsEnd + offset, length);
    if (bytes) filler.push([offset, bytes]);
  }
  if (reader.incomplete) warn("the heap has many bytes that no row uses; a copy has zeros in their place");
  return { ...notes, filler: filler.length ? filler : undefined };
}
