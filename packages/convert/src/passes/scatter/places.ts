// Moving the items of lists to their cells in a grid of rows by positions, and back.
import {
  type Batch,
  type Block,
  type ByteOrder,
  bytesOf,
  deferredBlock,
  fillWith,
  type NumericKind,
  packInto,
  placeWords,
  product,
  repeatBytes,
  runsOf,
  tightened,
  wholeRegion,
  wordsOver,
} from "@sciconv/model/internal";

/** The entries of some rows' lists. */
export interface Listing {
  /** Where each row's entries start, and the last ends. */
  readonly offsets: Float64Array;
  /** Each entry's cell, counted from the first row's first; -1 if it has none. */
  readonly cells: Int32Array;
}

/** `positions` has one for each entry. */
export function listingOf(
  offsets: Float64Array,
  size: number,
  positions: ArrayLike<number>,
  batch: Batch,
): Listing {
  const cells = wordsOver(batch.allocate(4 * positions.length), 4) as Int32Array;

  findCells(cells, offsets, size, positions);
  return { offsets, cells };
}

/** A function of its own, since V8 drops a compiled loop when it meets code after it that has not run yet. */
function findCells(
  cells: Int32Array,
  offsets: Float64Array,
  size: number,
  positions: ArrayLike<number>,
): void {
  for (let row = 0, entry = 0; row + 1 < offsets.length; row++)
    for (const end = offsets[row + 1] | 0; entry < end; entry++) cells[entry] = positions[entry] + row * size;
}

/** The listing in which each row has the positions from 0 on. `cellOf` says which cell of a row each is in. */
export function listingInTurn(offsets: Float64Array, size: number, cellOf?: Int32Array): Listing {
  const cells = new Int32Array(offsets[offsets.length - 1]);
  for (let row = 0, entry = 0; row + 1 < offsets.length; row++) {
    for (let position = 0, end = offsets[row + 1] | 0; entry < end; entry++, position++) {
      const cell = cellOf ? cellOf[position] : position;
      cells[entry] = cell < 0 ? -1 : row * size + cell;
    }
  }
  return { offsets, cells };
}

/**
 * Where each item of a column's lists lies in the grid. A list is empty or has an array of shape `innerAt` for
 * each entry of the listing, which takes the first corner of a cell of shape `inner`.
 */
export function placesOf(
  listing: Listing,
  offsets: Float64Array,
  inner: readonly number[],
  innerAt: (row: number) => readonly number[],
): Int32Array {
  const total = offsets[offsets.length - 1] - offsets[0];
  if (inner.length === 0 && total === listing.cells.length) return listing.cells;
  const places = new Int32Array(total);
  const cellItems = product(inner);
  for (let row = 0, at = 0; row + 1 < offsets.length; row++) {
    if (offsets[row + 1] === offsets[row]) continue;
    const cells = listing.cells.subarray(listing.offsets[row], listing.offsets[row + 1]);
    if (inner.length === 0) {
      places.set(cells, offsets[row] - offsets[0]);
      continue;
    }
    const { starts, length } = runsOf(inner, wholeRegion(innerAt(row)));
    for (const cell of cells) {
      for (const start of starts)
        for (let item = 0; item < length; item++) places[at++] = cell * cellItems + start + item;
    }
  }
  return places;
}

function halves(places: Int32Array): Int32Array {
  return Int32Array.from({ length: 2 * places.length }, (_, at) => 2 * places[at >> 1] + (at & 1));
}

/** What all of a grid's blocks have in common. */
interface GridFormat {
  readonly kind: NumericKind;
  readonly order: ByteOrder;
  /** The bytes of a cell without an item. */
  readonly filler: Uint8Array;
}

/** A grid of `count` elements that are filler, but for the items. */
export function scatterItems(
  items: Block,
  places: Int32Array,
  count: number,
  { kind, order, filler }: GridFormat,
  batch: Batch,
): Block {
  const block = tightened(items, batch);
  return deferredBlock(count * filler.length, order, batch, (grid) => {
    fillWith(grid, filler);
    const list = batch.spare(block.runBytes);
    packInto(list, block, order, kind);
    placeWords(grid, list, places, filler.length);
  });
}

/** The inverse of `scatterItems`. An item without a place is `filler`. */
export function gatherItems(
  grid: Uint8Array,
  places: Int32Array,
  filler: Uint8Array,
  batch: Batch,
): Uint8Array {
  const list = wordsOver(repeatBytes(filler, places.length, batch), filler.length);
  const words = wordsOver(grid, filler.length);
  const from = filler.length === 8 ? halves(places) : places;
  for (let at = 0; at < from.length; at++) if (from[at] >= 0) list[at] = words[from[at]];
  return bytesOf(list);
}
