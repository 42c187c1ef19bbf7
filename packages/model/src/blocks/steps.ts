// Cuts a scan into steps that fit a batch.
import type { Dimension } from "../dimension.ts";
import { product } from "../types.ts";
import { type ArrayData, cellWeight, shapeOf, weightOf } from "./array-data.ts";
import { BATCH_BYTES } from "./batch.ts";
import { type Region, rowRegion, type Tile, tilesOf, wholeRegion } from "./region.ts";

/** How large the steps of a scan are, and how many are under way at once. */
interface Pace {
  readonly inFlight: number;
  readonly perArray: number;
  readonly most: number;
}

/**
 * One step is read, one transformed and one written. Wide tables get larger steps, or each column's share would be
 * too small to repay the calls that move it.
 */
export const USUAL_PACE: Pace = { inFlight: 3, perArray: 64 << 10, most: 3 * BATCH_BYTES };
/** One more step keeps the threads that inflate busy. */
const TILED_PACE: Pace = { ...USUAL_PACE, inFlight: 4 };
/** Columns that are moved one by one want larger steps still, and so fewer. */
const WIDE_PACE: Pace = { inFlight: 2, perArray: 320 << 10, most: 7 * BATCH_BYTES };
const MAX_BREADTH = 1024;
/** How much larger than usual a step may be, so as not to cut tiles. */
const MAX_STRETCH = 2.5;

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
export function rowsPerBatch(arrays: readonly ArrayData[], { perArray, most }: Pace = USUAL_PACE): number {
  const wanted = arrays.reduce((total, array) => total + cellWeight(array), 0);
  const fetched = arrays.reduce((bytes, array) => Math.max(bytes, array.reader.rowBytes ?? 0), wanted);
  const budget = Math.min(most, Math.max(BATCH_BYTES, arrays.length * perArray));
  const band = arrays.reduce((rows, { reader }) => Math.max(rows, reader.tile?.[0] ?? 1), 1);
  return inWholeBands(Math.max(1, Math.floor(budget / Math.max(1, fetched))), band);
}

export function* ranges(total: number, size: number): Generator<[first: number, count: number]> {
  for (let first = 0; first < total; first += size) yield [first, Math.min(size, total - first)];
}

export interface Piece<T> {
  readonly array: T;
  readonly region: Region;
  readonly first: number;
}

/** Arrays that share a first dimension advance together, so that rows stored together are read once. */
export function* stepsOf<T extends ArrayData>(arrays: readonly T[], pace?: Pace): Generator<Piece<T>[]> {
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
    for (const [row, rows] of ranges(shapes[0][0], rowsPerBatch(members, pace))) {
      yield members.map((array, index) => ({
        array,
        region: rowRegion(shapes[index], row, rows),
        first: row * product(shapes[index].slice(1)),
      }));
    }
  }
}

/** Whether so many narrow arrays share a first dimension that they would fill the usual steps. */
function isWide(arrays: readonly ArrayData[]): boolean {
  const counts = new Map<Dimension, number>();
  for (const array of arrays) {
    const [rows] = array.dimensions;
    if (rows && cellWeight(array) <= USUAL_PACE.perArray) counts.set(rows, (counts.get(rows) ?? 0) + 1);
  }
  return [...counts.values()].some((count) => count * WIDE_PACE.perArray > USUAL_PACE.most);
}

/** `apart` says that the arrays go to places of their own, and not into shared rows. */
export function paceOf(arrays: readonly ArrayData[], apart = false): Pace {
  if (arrays.some(({ reader }) => reader.tile)) return TILED_PACE;
  return apart && isWide(arrays) ? WIDE_PACE : USUAL_PACE;
}
