import { axisOf, type Coordinate } from "../axes/coordinates.ts";
import type { Line } from "../figure.ts";
import { extentOf, widened } from "../interval.ts";

export function lineOf(coordinate: Coordinate): Pick<Line, "kind" | "x" | "positions"> {
  const { positions } = coordinate;
  const [first, last] = extentOf(positions);
  // A tenth of the time since 1970 would be far too much room around one moment.
  const room = coordinate.kind === "time" && last - first < 10 ? 1000 : 0;
  const [low, high] = widened([first - room, last + room]);
  const margin = (high - low) / 50;
  return { kind: "line", positions, x: axisOf(coordinate, [low - margin, high + margin]) };
}
