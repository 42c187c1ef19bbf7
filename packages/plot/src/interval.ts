export type Interval = readonly [from: number, to: number];

/** Whether there are enough floats from `low` up to `high` to draw an axis. */
export function areApart(low: number, high: number): boolean {
  return high - low > 1e-14 * Math.abs(high) + 1e-290;
}

/** The same, or some room around what is only a point. */
export function widened([low, high]: Interval): Interval {
  if (areApart(low, high)) return [low, high];
  const margin = Math.abs(low) > 1e-280 ? Math.abs(low) / 10 : 1;
  return [low - margin, high + margin];
}

export function lengthOf([from, to]: Interval): number {
  return Math.abs(to - from);
}

/** Of the finite values; [Infinity, -Infinity] if there are none. */
export function extentOf(values: Iterable<number>): Interval {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** How far apart the finite values lie. */
export function spreadOf(values: Iterable<number>): number {
  const [low, high] = extentOf(values);
  return Math.max(0, high - low);
}

/** The median of the steps around one. */
export function usualStep(steps: readonly number[], at: number): number {
  const near = steps.slice(Math.max(0, at - 4), at + 5).sort((a, b) => a - b);
  return near[(near.length - 1) >> 1];
}
