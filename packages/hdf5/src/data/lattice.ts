// A selection that is a product of stretches along each axis. Its elements are numbered in C order.
import { lastAtMost, offsetsOf, product } from "@sciconv/model/internal";
import type { Selection } from "../message/selection.ts";

const MAX_STRETCHES = 1 << 20;

type Stretch = readonly [start: number, length: number];

/** The selected indexes along one axis. */
export class Stretches {
  readonly count: number;
  /** One past the last. */
  readonly end: number;
  /** There are no gaps. */
  readonly isSolid: boolean;
  readonly #starts: number[];
  /** How many selected indexes come before each stretch. */
  readonly #before: Float64Array;

  constructor(stretches: readonly Stretch[]) {
    this.#starts = stretches.map(([start]) => start);
    this.#before = offsetsOf(stretches.map(([, length]) => length));
    this.isSolid = stretches.length === 1;
    this.count = this.#before[stretches.length];
    this.end = stretches.reduce((end, [start, length]) => Math.max(end, start + length), 0);
  }

  /** The number of an index among the selected, and how many of them run on from it. None if it is not selected. */
  numberOf(index: number): [number: number, run: number] {
    const stretch = lastAtMost(this.#starts, index);
    const within = index - this.#starts[stretch];
    const run = within >= 0 ? this.#before[stretch + 1] - this.#before[stretch] - within : 0;
    return [this.#before[stretch] + within, Math.max(0, run)];
  }

  /** The inverse of `numberOf`. */
  indexOf(number: number): [index: number, run: number] {
    const stretch = lastAtMost(this.#before, number);
    return [this.#starts[stretch] + number - this.#before[stretch], this.#before[stretch + 1] - number];
  }
}

/** Undefined for a selection that is no such product, or has no end. */
export function latticeOf(selection: Selection, shape: readonly number[]): Stretches[] | undefined {
  let axes: Stretch[][];
  if (selection.kind === "all") axes = shape.map((size) => [[0, size]]);
  else if (selection.kind === "pattern") {
    if (
      selection.axes.some(
        ({ count, block, stride }) =>
          !Number.isFinite(count * block) || (stride !== block && count > MAX_STRETCHES),
      )
    )
      return undefined;
    axes = selection.axes.map(({ start, stride, count, block }) =>
      stride === block
        ? [[start, count * block]]
        : Array.from({ length: count }, (_, index): Stretch => [start + index * stride, block]),
    );
  } else if (selection.kind === "boxes") {
    const { boxes } = selection;
    axes = (boxes[0]?.[0] ?? shape).map((_, axis) => {
      const distinct = new Map(
        boxes.map(([low, high]): [string, Stretch] => [
          `${low[axis]} ${high[axis]}`,
          [low[axis], high[axis] + 1 - low[axis]],
        ]),
      );
      return [...distinct.values()].sort((a, b) => a[0] - b[0]);
    });
    if (product(axes.map((stretches) => stretches.length)) !== boxes.length) return undefined;
  } else return undefined;
  const apart = axes.every((stretches) =>
    stretches.every(
      ([start, length], index) => length >= 0 && start + length <= (stretches[index + 1]?.[0] ?? Infinity),
    ),
  );
  return apart ? axes.map((stretches) => new Stretches(stretches)) : undefined;
}
