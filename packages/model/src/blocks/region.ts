import { product } from "../types.ts";

/** A strided box of an array, with one entry per dimension. It is known to lie inside the array. */
export interface Region {
  readonly start: readonly number[];
  readonly count: readonly number[];
  readonly step: readonly number[];
}

/** Part of a region, and the position of its first element among the region's elements. */
export interface Tile {
  readonly region: Region;
  readonly first: number;
}

/** Runs of `length` consecutive elements. */
export interface Runs {
  readonly starts: Float64Array;
  readonly length: number;
}

export function wholeRegion(shape: readonly number[]): Region {
  return { start: shape.map(() => 0), count: shape, step: shape.map(() => 1) };
}

/** `count` whole steps of the first dimension. */
export function rowRegion(shape: readonly number[], first: number, count: number): Region {
  return {
    start: shape.map((_, axis) => (axis ? 0 : first)),
    count: shape.with(0, count),
    step: shape.map(() => 1),
  };
}

/** The part of a region on the axes from `from` up to `to`. */
export function axesOf(region: Region, from: number, to?: number): Region {
  return {
    start: region.start.slice(from, to),
    count: region.count.slice(from, to),
    step: region.step.slice(from, to),
  };
}

export function joinRegions(outer: Region, inner: Region): Region {
  return {
    start: [...outer.start, ...inner.start],
    count: [...outer.count, ...inner.count],
    step: [...outer.step, ...inner.step],
  };
}

/** Cuts a region into tiles of at most `limit` elements (or one), in C order. */
export function* tilesOf(region: Region, limit: number): Generator<Tile> {
  const { start, count, step } = region;
  const total = product(count);
  if (total <= Math.max(1, limit)) {
    if (total > 0) yield { region, first: 0 };
    return;
  }
  let axis = 0;
  while (axis < count.length - 1 && product(count.slice(axis + 1)) > limit) axis++;
  const inner = product(count.slice(axis + 1));
  const most = Math.max(1, Math.floor(limit / inner));
  for (let first = 0; first < total; ) {
    const index = count.map((size, at) => Math.floor(first / product(count.slice(at + 1))) % size);
    const length = Math.min(most, count[axis] - index[axis]);
    const tile = {
      start: start.map((from, at) => from + index[at] * step[at]),
      count: count.map((size, at) => (at < axis ? 1 : at === axis ? length : size)),
      step,
    };
    yield { region: tile, first };
    first += length * inner;
  }
}

/** Where a region's elements lie in an array of `shape`, as flat indexes. */
export function runsOf(shape: readonly number[], { start, count, step }: Region): Runs {
  if (count.includes(0)) return { starts: new Float64Array(0), length: 0 };
  const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
  let outer = shape.length;
  let length = 1;
  while (outer > 0 && (count[outer - 1] === 1 || step[outer - 1] * strides[outer - 1] === length)) {
    length *= count[--outer];
  }
  const starts = new Float64Array(product(count.slice(0, outer)));
  starts[0] = start.reduce((flat, index, axis) => flat + index * strides[axis], 0);
  for (let axis = outer - 1, filled = 1; axis >= 0; filled *= count[axis--]) {
    const jump = step[axis] * strides[axis];
    for (let at = filled; at < filled * count[axis]; at++) starts[at] = starts[at - filled] + jump;
  }
  return { starts, length };
}
