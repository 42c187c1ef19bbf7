// A line's values as strokes and dots.
import type { Line } from "../figure.ts";
import { usualStep } from "../interval.ts";
import type { Frame } from "./frame.ts";
import type { Theme } from "./style.ts";
import { element, pathOf } from "./svg.ts";

/** On the page, along the axis of the positions and that of the values. */
type Point = readonly [along: number, value: number];

/** Up to this many values are each marked. */
const FEW = 60;
/** A step this many times its neighbours is a gap in the data, if it is wide enough to see. */
const [GAP, VISIBLE] = [8, 2];
/** Values further off the scale are drawn here, since renderers fail on huge numbers. */
const FARTHEST = 1e4;

/** Of the points within a pixel's width, keeps those that decide how the line looks. */
function simplified(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (let first = 0, end = 0; first < points.length; first = end) {
    let [top, bottom] = [first, first];
    for (; end < points.length && Math.abs(points[end][0] - points[first][0]) < 0.5; end++) {
      if (points[end][1] < points[top][1]) top = end;
      if (points[end][1] > points[bottom][1]) bottom = end;
    }
    for (const at of new Set([first, Math.min(top, bottom), Math.max(top, bottom), end - 1]))
      kept.push(points[at]);
  }
  return kept;
}

/** A stroke across a gap would show values that nobody measured. */
function splitAtGaps(run: Point[]): Point[][] {
  const steps = run.slice(1).map(([along], at) => Math.abs(along - run[at][0]));
  const ends = steps.flatMap((step, at) => {
    const usual = step > VISIBLE ? usualStep(steps, at) : 0;
    return usual > 0 && step > GAP * usual ? [at + 1] : [];
  });
  return [0, ...ends].map((start, at) => run.slice(start, ends[at]));
}

/** The line breaks at missing values and gaps. Points that run back and forth are not joined. */
export function traceOf(
  { positions, values, isProfile }: Line,
  { box, across, up }: Frame,
  { line }: Theme,
): string {
  const [place, measure] = isProfile ? [up, across] : [across, up];
  const onPage = (lines: Point[][]): string =>
    pathOf(isProfile ? lines.map((points) => points.map(([y, x]) => [x, y] as const)) : lines);
  const unbroken: Point[][] = [[]];
  for (const [at, value] of values.entries()) {
    const last = unbroken[unbroken.length - 1];
    if (Number.isFinite(value) && Number.isFinite(positions[at]))
      last.push([place(positions[at]), Math.max(-FARTHEST, Math.min(FARTHEST, measure(value)))]);
    else if (last.length > 0) unbroken.push([]);
  }
  const points = unbroken.flat();
  const runsOneWay = (sign: number): boolean =>
    points.every(([x], at) => at === 0 || sign * (x - points[at - 1][0]) >= 0);
  const runs = runsOneWay(1) || runsOneWay(-1) ? unbroken.flatMap(splitAtGaps) : [];
  const strokes = runs.filter(({ length }) => length > 1);
  const marked =
    strokes.length === 0 || points.length <= FEW ? points : runs.filter(({ length }) => length === 1).flat();
  const dots = [...new Map(marked.map((point) => [point.map(Math.round).join(), point])).values()];
  const pen = { fill: "none", stroke: line, "stroke-linecap": "round", "stroke-linejoin": "round" };
  return [
    element("path", {
      ...pen,
      d: onPage(strokes.map(simplified)),
      "stroke-width": points.length > box.width ? 1 : 1.75,
    }),
    element("path", {
      ...pen,
      d: onPage(dots.map((dot) => [dot, dot])),
      "stroke-width": points.length <= FEW ? 6 : 2.5,
    }),
  ].join("");
}
