// -TAB: coordinates interpolated in an array of one or more dimensions (Greisen and others 2006, section 6.1).
import { product, UnsupportedError } from "@sciconv/model/internal";
import type { Cell } from "./lookup.ts";
import { invertMatrix } from "./solve.ts";
import type { Columns, Stage } from "./stage.ts";

/** Interpolation weighs 2 to this power corners. */
const MAX_RANK = 8;
/** An array reaches half a step past its ends. */
const REACH = 0.5 + 1e-9;

export interface TabularAxis {
  /** CRVALi. */
  readonly reference: number;
  /** Default: 1, 2, 3 and so on. */
  readonly index: Float64Array | undefined;
}

function direction(values: Float64Array): number {
  const sign = Math.sign(values[values.length - 1] - values[0]);
  return values.every((value, at) => at === 0 || (value - values[at - 1]) * sign >= 0) ? sign : 0;
}

/** The position, from 0, at which a monotonic vector has this value. */
function positionIn(values: Float64Array, sign: number, value: number): number {
  let low = 0;
  for (let high = values.length - 2; low < high; ) {
    const middle = Math.ceil((low + high) / 2);
    if ((value - values[middle]) * sign > 0) low = middle;
    else high = middle - 1;
  }
  return value === values[low] ? low : low + (value - values[low]) / (values[low + 1] - values[low]);
}

function cellAt(position: number, size: number): number {
  return Math.max(0, Math.min(size - 2, Math.floor(position)));
}

class Grid {
  readonly sizes: readonly number[];
  readonly #values: Float64Array;
  readonly #strides: readonly number[];

  constructor(sizes: readonly number[], values: Float64Array) {
    this.sizes = sizes;
    this.#values = values;
    this.#strides = sizes.map((size, m) => (size > 1 ? sizes.length * product(sizes.slice(0, m)) : 0));
  }

  holds(position: readonly number[]): boolean {
    return position.every((at, m) => at >= -REACH && at <= this.sizes[m] - 1 + REACH);
  }

  at(position: readonly number[], cell = position.map((at, m) => cellAt(at, this.sizes[m]))): number[] {
    const result = position.map(() => 0);
    for (let corner = 0; corner < 1 << cell.length; corner++) {
      let [weight, offset] = [1, 0];
      for (const [m, first] of cell.entries()) {
        const far = (corner >> m) & 1;
        weight *= far ? position[m] - first : 1 - (position[m] - first);
        offset += (first + far) * this.#strides[m];
      }
      if (weight !== 0) for (const m of cell.keys()) result[m] += weight * this.#values[offset + m];
    }
    return result;
  }

  /** Newton's method on one cell's interpolation, which is linear along each axis. */
  #solveIn(cell: number[], world: readonly number[]): number[] | undefined {
    let position = cell.map((first, m) => first + (this.sizes[m] > 1 ? 0.5 : 0));
    for (let round = 0; round < 30; round++) {
      const here = this.at(position, cell);
      const ahead = cell.map((_, m) => this.at(position.with(m, position[m] + 1), cell));
      const inverse = invertMatrix(here.map((value, i) => ahead.map((there) => there[i] - value)));
      const moves = inverse?.map((row) => row.reduce((sum, it, i) => sum + it * (world[i] - here[i]), 0));
      if (!moves) return undefined;
      position = position.map((at, m) => at + moves[m]);
      if (moves.every((move) => Math.abs(move) < 1e-9)) return position;
    }
    return undefined;
  }

  /** Walks towards the point from the middle, which finds it on any smooth grid, and then tries every cell. */
  find(world: readonly number[]): number[] | undefined {
    const inside = (position: number[], cell: number[]): boolean =>
      this.holds(position) &&
      position.every((at, m) => [at - 1e-9, at + 1e-9].some((it) => cellAt(it, this.sizes[m]) === cell[m]));
    let cell = this.sizes.map((size) => cellAt(size / 2, size));
    for (let round = 0; round < 20; round++) {
      const position = this.#solveIn(cell, world);
      if (!position) break;
      if (inside(position, cell)) return position;
      cell = position.map((at, m) => cellAt(at, this.sizes[m]));
    }
    const counts = this.sizes.map((size) => Math.max(1, size - 1));
    for (let flat = 0; flat < product(counts); flat++) {
      const tried = counts.map((count, m) => Math.floor(flat / product(counts.slice(0, m))) % count);
      const position = this.#solveIn(tried, world);
      if (position && inside(position, tried)) return position;
    }
    return undefined;
  }
}

function pointwise(map: (point: number[]) => readonly number[] | undefined): (columns: Columns) => void {
  return (columns) => {
    for (let at = 0; at < columns[0].length; at++) {
      const point = columns.map((column) => column[at]);
      const result = point.some(Number.isNaN) ? undefined : map(point);
      for (const [m, column] of columns.entries()) column[at] = result?.[m] ?? Number.NaN;
    }
  };
}

export function tabularStage({ sizes: stated, values }: Cell, axes: readonly TabularAxis[]): Stage {
  const rank = axes.length;
  // The array of one axis may be a plain vector.
  const [components, ...sizes] = rank === 1 && stated.length < 2 ? [1, values.length] : stated;
  if (components !== rank || sizes.length !== rank || rank > MAX_RANK || values.length === 0)
    throw new UnsupportedError(`the -TAB array of shape (${stated}) does not suit ${rank} axes`);
  const signs = axes.map(({ index }) => (index && index.length > 1 ? direction(index) : 1));
  if (axes.some(({ index }, m) => index && (index.length !== sizes[m] || !signs[m])))
    throw new UnsupportedError("a -TAB index must be monotonic, and as long as its axis of the array");
  const grid = new Grid(sizes, values);
  const sign = rank === 1 ? direction(values) : 0;

  const toPosition = (offset: number, m: number): number => {
    const { reference, index } = axes[m];
    const psi = offset + reference;
    return index && index.length > 1 ? positionIn(index, signs[m], psi) : psi - (index?.[0] ?? 1);
  };
  const toOffset = (position: number, m: number): number => {
    const { reference, index } = axes[m];
    if (!index || index.length === 1) return position + (index?.[0] ?? 1) - reference;
    const first = cellAt(position, index.length);
    return index[first] + (position - first) * (index[first + 1] - index[first]) - reference;
  };
  const locate = (world: number[]): number[] | undefined => {
    if (values.length === rank)
      return world.every((it, m) => it === values[m]) ? world.map(() => 0) : undefined;
    return sign ? [positionIn(values, sign, world[0])] : grid.find(world);
  };
  return {
    forward: pointwise((offsets) => {
      const position = offsets.map(toPosition);
      return grid.holds(position) ? grid.at(position) : undefined;
    }),
    backward: pointwise((world) => {
      const position = locate(world);
      return position && grid.holds(position) ? position.map(toOffset) : undefined;
    }),
  };
}
