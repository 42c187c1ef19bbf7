import type { Variable } from "@sciconv/model/internal";
import { axisOf, type Coordinate } from "../axes/coordinates.ts";
import { isVertical } from "../axes/roles.ts";
import type { Line } from "../figure.ts";
import { extentOf, widened } from "../interval.ts";
import { said } from "../sites.ts";

export function lineOf(
  variable: Variable,
  coordinate: Coordinate,
): Pick<Line, "kind" | "x" | "positions" | "isProfile" | "isInverted"> {
  const { positions, role } = coordinate;
  const [first, last] = extentOf(positions);
  // A tenth of the time since 1970 would be far too much room around one moment.
  const room = coordinate.kind === "time" && last - first < 10 ? 1000 : 0;
  const [low, high] = widened([first - room, last + room]);
  const margin = (high - low) / 50;
  const [from, to] = [low - margin, high + margin];
  return {
    kind: "line",
    positions,
    x: axisOf(coordinate, role === "depth" ? [to, from] : [from, to]),
    isProfile: isVertical(role),
    // Brighter is up, but a larger error is not brighter.
    isInverted: said(variable, "units") === "mag" && !/err|sig|^e_/i.test(variable.name),
  };
}
