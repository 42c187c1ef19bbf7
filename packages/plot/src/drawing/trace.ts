// A line's values as strokes and dots.
import type { Line } from "../figure.ts";
import type { Frame } from "./frame.ts";
import type { Theme } from "./style.ts";
import { element, pathOf } from "./svg.ts";

type Point = readonly [x: number, y: number];

/** Up to this many values are each marked. */
const FEW = 60;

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

/** The line breaks at missing values. Points that run back and forth are not joined. */
export function traceOf({ positions, values }: Line, { box, across, up }: Frame, { line }: Theme): string {
  const runs: Point[][] = [[]];
  for (const [at, value] of values.entries()) {
    const y = Math.max(-box.height, Math.min(box.y + 2 * box.height, up(value)));
    if (Number.isFinite(value) && Number.isFinite(positions[at]))
      runs[runs.length - 1].push([across(positions[at]), y]);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  const points = runs.flat();
  const runsOneWay = (sign: number): boolean =>
    points.every(([x], at) => at === 0 || sign * (x - points[at - 1][0]) >= 0);
  const strokes = runsOneWay(1) || runsOneWay(-1) ? runs.filter(({ length }) => length > 1) : [];
  const marked =
    strokes.length === 0 || points.length <= FEW ? points : runs.filter(({ length }) => length === 1).flat();
  const dots = [...new Map(marked.map((point) => [point.map(Math.round).join(), point])).values()];
  const pen = { fill: "none", stroke: line, "stroke-linecap": "round", "stroke-linejoin": "round" };
  return [
    element("path", {
      ...pen,
      d: pathOf(strokes.map(simplified)),
      "stroke-width": points.length > box.width ? 1 : 1.75,
    }),
    element("path", {
      ...pen,
      d: pathOf(dots.map((dot) => [dot, dot])),
      "stroke-width": points.length <= FEW ? 6 : 2.5,
    }),
  ].join("");
}
