// Which values the colours, or a line's axis, run between.
import { scaleLinear, scaleSymlog } from "d3-scale";
import type { Tick } from "../figure.ts";
import { areApart, type Interval, widened } from "../interval.ts";

export interface Stretch {
  readonly low: number;
  readonly high: number;
  /** Whether some values lie beyond each end. */
  readonly clipped: readonly [below: boolean, above: boolean];
  readonly isLinear: boolean;
  /** If set, these are the only values, and each has an equal part of the bar. */
  readonly classes?: readonly Tick[];
  /** From 0 at `low` to 1 at `high`. */
  fraction(value: number): number;
  valueAt(fraction: number): number;
}

/** The share of the values that may lie beyond each end of the colours. */
const TAIL = 0.002;
/** If the top lies this many times further above the median than the bottom does below, faint things get more colours. */
const SKEW = 12;
/** A line shows its peaks, unless they are so many times the rest that they would flatten it. */
const OUTLIER = 1000;

/** Many times faster than `filter`, which gathers the values in a plain array first. */
function finiteOf(values: Float64Array): Float64Array {
  const finite = new Float64Array(values.length);
  let count = 0;
  for (let at = 0; at < values.length; at++) if (Number.isFinite(values[at])) finite[count++] = values[at];
  return finite.subarray(0, count);
}

export class Distribution {
  /** The finite values. */
  readonly #sorted: Float64Array;
  readonly #infinite: readonly [below: boolean, above: boolean];

  constructor(values: Float64Array) {
    this.#sorted = finiteOf(values).sort();
    this.#infinite = [values.includes(-Infinity), values.includes(Infinity)];
  }

  get isEmpty(): boolean {
    return this.#sorted.length === 0;
  }

  isAmong(values: ReadonlySet<number>): boolean {
    return this.#sorted.every((value) => values.has(value));
  }

  /** The value that this share of them lies below; 0 if there are none. */
  at(share: number): number {
    return this.#sorted[Math.round(share * (this.#sorted.length - 1))] ?? 0;
  }

  /** Without that share at each end, unless only one value would be left. */
  within(tail: number): Interval {
    const [low, high] = [this.at(tail), this.at(1 - tail)];
    return tail > 0 && !areApart(low, high) ? this.within(0) : widened([low, high]);
  }

  /** Above `low + knee` it turns from linear to logarithmic. */
  stretch([low, high]: Interval, knee?: number): Stretch {
    const scale = knee
      ? scaleSymlog([0, high - low], [0, 1]).constant(knee)
      : scaleLinear([0, high - low], [0, 1]);
    const [below, above] = this.#infinite;
    return {
      low,
      high,
      clipped: [below || (!this.isEmpty && this.at(0) < low), above || (!this.isEmpty && this.at(1) > high)],
      isLinear: !knee,
      fraction: (value) => scale(Math.max(low, Math.min(high, value)) - low),
      valueAt: (fraction) => low + scale.invert(fraction),
    };
  }
}

/** Small samples have no share to spare, but their outliers must not decide either. */
function withoutOutliers(distribution: Distribution, [low, high]: Interval): Interval {
  const [bottom, top] = distribution.within(0.02);
  const reach = OUTLIER * (top - bottom);
  return [low < bottom - reach ? bottom : low, high > top + reach ? top : high];
}

export function lineStretch(distribution: Distribution): Stretch {
  const [low, high] = withoutOutliers(distribution, distribution.within(0));
  return distribution.stretch([low - (high - low) / 20, high + (high - low) / 20]);
}

/** Undefined if a value has no name. */
export function classStretch(distribution: Distribution, classes: readonly Tick[]): Stretch | undefined {
  const values = classes.map(({ at }) => at);
  if (!distribution.isAmong(new Set(values))) return undefined;
  return {
    ...distribution.stretch([values[0], values[values.length - 1]]),
    classes,
    fraction: (value) => (values.indexOf(value) + 0.5) / values.length,
  };
}

export function colourStretch(distribution: Distribution, centred: boolean): Stretch {
  const [low, high] = withoutOutliers(distribution, distribution.within(centred ? 10 * TAIL : TAIL));
  const reach = Math.max(-low, high);
  if (centred) return distribution.stretch([-reach, reach]);
  const background = distribution.at(0.5) - low;
  const isSkewed = background > 0 && high - low > SKEW * background;
  return distribution.stretch(
    [low, high],
    isSkewed ? Math.max(2 * background, (high - low) / 1000) : undefined,
  );
}
