// Whether lists can be placed by their index, and how large the grid must be.
import { asList, type Batch, type Block, lengthsOf, product, scanRows } from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";
import { columnsOf, floatLists, floatsOf, innerShapes, type Lists } from "../lists/columns.ts";
import { WrongGuess } from "../pass.ts";

export interface Sparse {
  /** Lists the positions at which each row has entries. */
  readonly index: Field | undefined;
  /** Each of their lists has one entry for each of those, or is empty. */
  readonly indexed: readonly Lists[];
  /** Their lists have an entry for each position from 0 on. */
  readonly dense: readonly Field[];
  /** How many positions each row could have used. */
  readonly extent: Field | undefined;
}

/** A damaged number must not make every row huge. */
export const MAX_POSITIONS = 4096;
const MAX_CELL_ITEMS = 4096;

export interface Fit {
  /** The shape that holds every entry. */
  inner: number[];
  /** It is empty in some row that has entries. */
  optional: boolean;
  fits: boolean;
}

/** How a dense column's lengths compare with the extent. */
interface Span {
  /** They fit a grid. */
  fits: boolean;
  /** Each is the extent, or 0. */
  full: boolean;
  /** It is empty in some row that has an extent. */
  optional: boolean;
}

export interface Facts {
  size: number;
  longest: number;
  sorted: boolean;
  /** Why the index cannot be used. */
  fault?: string;
  readonly indexed: ReadonlyMap<Lists, Fit>;
  readonly dense: ReadonlyMap<Field, Span>;
}

/** Throws `WrongGuess` unless the positions rise within each row and lie below `size`. */
export function checkGuess(offsets: Float64Array, positions: Float64Array, size: number): void {
  for (let row = 0, entry = 0; row + 1 < offsets.length; row++) {
    for (let previous = -1, end = offsets[row + 1] | 0; entry < end; entry++) {
      const position = positions[entry] | 0;
      if (position !== positions[entry] || position <= previous || position >= size) throw new WrongGuess();
      previous = position;
    }
  }
}

function checkIndex(facts: Facts, offsets: Float64Array, positions: Float64Array): void {
  const lastRowAt = new Int32Array(MAX_POSITIONS).fill(-1);
  for (let row = 0, entry = 0; row + 1 < offsets.length; row++) {
    for (let previous = -1; entry < offsets[row + 1]; previous = positions[entry++]) {
      const position = positions[entry];
      const lastRow: number | undefined = lastRowAt[position];
      if (lastRow === undefined) facts.fault ??= `holds a number outside 0 to ${MAX_POSITIONS - 1}`;
      else if (lastRow === row) facts.fault ??= "repeats a number within a row";
      else {
        lastRowAt[position] = row;
        if (position >= facts.size) facts.size = position + 1;
        if (position < previous) facts.sorted = false;
      }
    }
  }
}

function checkLengths(
  fit: Fit,
  own: Float64Array,
  entries: Float64Array,
  innerAt: (row: number) => number[],
): void {
  if (own === entries && fit.inner.length === 0) return;
  for (let row = 0; row + 1 < own.length; row++) {
    const length = own[row + 1] - own[row];
    const count = entries[row + 1] - entries[row];
    if (length === 0) fit.optional ||= count > 0;
    else if (fit.inner.length === 0) fit.fits &&= length === count;
    else {
      const inner = innerAt(row);
      fit.inner = fit.inner.map((extent, axis) => Math.max(extent, inner[axis]));
      fit.fits &&= inner.every((extent) => extent > 0) && length === count * product(inner);
      fit.fits &&= product(fit.inner) <= MAX_CELL_ITEMS;
    }
  }
}

function checkSpan(span: Span, lengths: Float64Array, extents: Float64Array): void {
  for (let row = 0; row < lengths.length; row++) {
    if (lengths[row] > MAX_POSITIONS) span.fits = false;
    if (lengths[row] === extents[row]) continue;
    if (lengths[row] === 0) span.optional = true;
    else span.full = false;
  }
}

/** The largest of `least` and those sizes that are within the limit. */
function largest(sizes: Float64Array, least: number, limit: number): number {
  let most = least;
  for (let row = 0; row < sizes.length; row++)
    if (sizes[row] > most && sizes[row] <= limit) most = sizes[row];
  return Math.ceil(most);
}

/** If it `guesses`, the index is taken to be as usual, which saves reading it. `checkGuess` must see it later. */
export async function surveySparse(
  sparse: Sparse,
  rows: number,
  guesses: boolean,
  signal: AbortSignal | undefined,
): Promise<Facts> {
  const { index, indexed, dense, extent } = sparse;
  const unseen = ({ shapes }: Lists): Fit => ({
    inner: Array.from({ length: (shapes?.dimensions[1].size ?? 1) - 1 }, () => 1),
    optional: false,
    fits: true,
  });
  const fits = new Map(indexed.map((lists) => [lists, unseen(lists)]));
  const spans = new Map(dense.map((column) => [column, { fits: true, full: true, optional: false }]));
  const facts: Facts = { size: 0, longest: 0, sorted: true, indexed: fits, dense: spans };
  const visit = async (
    blocks: ReadonlyMap<Field, Block>,
    _first: number,
    _count: number,
    batch: Batch,
  ): Promise<void> => {
    const offsetsOf = (column: Field): Float64Array => asList(blocks.get(column) as Block).offsets;
    const extents = extent ? floatsOf(extent, blocks.get(extent), batch) : new Float64Array(0);
    facts.size = largest(extents, facts.size, MAX_POSITIONS);
    for (const [column, span] of spans) {
      const lengths = lengthsOf(offsetsOf(column));
      facts.size = largest(lengths, facts.size, MAX_POSITIONS);
      checkSpan(span, lengths, extents);
    }
    if (!index) return;
    const entries = offsetsOf(index);
    facts.longest = largest(lengthsOf(entries), facts.longest, Number.POSITIVE_INFINITY);
    if (!guesses) checkIndex(facts, ...(await floatLists(index, blocks.get(index) as Block, batch)));
    for (const [{ variable, shapes }, fit] of fits)
      checkLengths(
        fit,
        offsetsOf(variable),
        entries,
        innerShapes(shapes, shapes && blocks.get(shapes), batch),
      );
  };
  const columns = [index, extent, ...dense, ...columnsOf(indexed)].filter((column) => column !== undefined);
  await scanRows(columns, rows, visit, { signal });
  return guesses && facts.longest > facts.size ? surveySparse(sparse, rows, false, signal) : facts;
}
