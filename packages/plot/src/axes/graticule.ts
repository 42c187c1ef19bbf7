import type { Polyline } from "../figure.ts";
import { unwrapped } from "./cells.ts";

/** Nearer a pole or a cut, a cell of the mesh spans too much to tell where lines run. */
const MAX_DEGREES_IN_CELL = 30;
const MAX_LINES_IN_CELL = 3;

/** The pieces of the lines on which an angle, given row by row on a mesh, is a multiple of `step`. */
export function contoursOf(
  xs: Float64Array,
  ys: Float64Array,
  angles: Float64Array,
  step: number,
): Polyline[] {
  const pieces: Polyline[] = [];
  for (let row = 0; row + 1 < ys.length; row++) {
    for (let column = 0; column + 1 < xs.length; column++) {
      const corners = [
        [column, row],
        [column + 1, row],
        [column + 1, row + 1],
        [column, row + 1],
      ];
      const values = unwrapped(Float64Array.from(corners, ([i, j]) => angles[j * xs.length + i]));
      const [low, high] = [Math.min(...values), Math.max(...values)];
      if (!(high - low < Math.min(MAX_DEGREES_IN_CELL, MAX_LINES_IN_CELL * step))) continue;
      for (let multiple = Math.ceil(low / step); multiple * step < high; multiple++) {
        const level = multiple * step;
        const points = corners.flatMap(([i, j], at): [number, number][] => {
          const next = (at + 1) % 4;
          if (values[at] > level === values[next] > level) return [];
          const [k, l] = corners[next];
          const part = (level - values[at]) / (values[next] - values[at]);
          return [[xs[i] + part * (xs[k] - xs[i]), ys[j] + part * (ys[l] - ys[j])]];
        });
        if (points.length === 2) pieces.push(points);
      }
    }
  }
  return pieces;
}
