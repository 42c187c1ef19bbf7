// The stretch of an axis that each sample covers.

import { lastAtMost } from "@sciconv/model/internal";
import { areApart, extentOf, type Interval, usualStep, widened } from "../interval.ts";

export interface Cells {
  readonly extent: Interval;
  /** The sample that covers a position, or -1. */
  find(position: number): number;
}

/** A step this many times its neighbours is a gap in the data, which is left blank. */
const GAP = 3;

export function isMonotonic(positions: Float64Array): boolean {
  const sign = Math.sign(positions[1] - positions[0]);
  return (
    areApart(...extentOf(positions)) &&
    positions.every(
      (position, at) => Number.isFinite(position) && (at === 0 || sign * (position - positions[at - 1]) > 0),
    )
  );
}

/** Takes the jumps of 360 degrees out of angles. */
export function unwrapped(angles: Float64Array): Float64Array {
  let previous = Number.NaN;
  return angles.map((angle) => {
    const next = Number.isNaN(previous) ? angle : angle - 360 * Math.round((angle - previous) / 360);
    if (!Number.isNaN(next)) previous = next;
    return next;
  });
}

export interface Spacing {
  /** Whether there may be gaps. */
  readonly gaps?: boolean;
  /** The length of a cell that has no neighbour. */
  readonly lone?: number;
  /** The positions are where the cells start. */
  readonly starts?: boolean;
}

/** Cells meet halfway between their positions, which may come in any order. Those that are not finite get none. */
export function cellsAround(positions: Float64Array, { gaps, lone = 1, starts }: Spacing = {}): Cells {
  const order = [...positions.keys()]
    .filter((at) => Number.isFinite(positions[at]))
    .sort((a, b) => positions[a] - positions[b]);
  const samples = order.filter((sample, at) => at === 0 || positions[sample] > positions[order[at - 1]]);
  const centres = samples.map((sample) => positions[sample]);
  const steps = centres.slice(1).map((centre, at) => centre - centres[at]);
  const reach = (at: number): number => {
    const inner = Math.max(0, Math.min(at, steps.length - 1));
    const usual = usualStep(steps, inner);
    return (gaps && steps[inner] > GAP * usual ? usual : (steps[inner] ?? lone)) / 2;
  };
  const lows = centres.map((centre, at) => (starts ? centre : centre - reach(at - 1)));
  // Where cells touch they share one number, or rounding would leave a seam.
  const highs = centres.map((centre, at) =>
    2 * reach(at) === steps[at] ? lows[at + 1] : centre + (starts ? 2 : 1) * reach(at),
  );
  // A picture asks for neighbouring pixels, which mostly lie in one cell.
  let at = 0;
  return {
    extent: widened([lows[0] ?? 0, highs.at(-1) ?? 1]),
    find(position) {
      if (!(position >= lows[at] && position < lows[at + 1])) at = lastAtMost(lows, position);
      return position >= lows[at] && position <= highs[at] ? samples[at] : -1;
    },
  };
}
