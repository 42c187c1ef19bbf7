import { axisOf, type Coordinate } from "../axes/coordinates.ts";
import type { Line } from "../figure.ts";
import { extentOf } from "../numbers.ts";

export function lineOf(coordinate: Coordinate): Pick<Line, "kind" | "x" | "positions"> {
  const { positions } = coordinate;
  const [low, high] = extentOf(positions);
  const margin = (high - low) / 50 || Math.max(1, Math.abs(low) * 1e-12);
  return { kind: "line", positions, x: axisOf(coordinate, [low - margin, high + margin]) };
}
