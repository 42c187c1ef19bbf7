import {
  blockOfNumbers,
  createVariable,
  type Dimension,
  numericAttribute,
  rowReader,
  textAttributes,
  type Variable,
} from "@sciconv/model/internal";
import type { Clock } from "../radar/clock.ts";

const DAY = 86_400e6;

/**
 * The coordinate variable of the rows. Counting from the first day keeps the numbers small enough for xarray,
 * which turns them into nanoseconds in floating point.
 */
export function timeColumn(rows: Dimension, times: Float64Array, clock: Clock): Variable {
  const midnight = Math.floor((times.find((time) => !Number.isNaN(time)) ?? 0) / DAY) * DAY;
  const date = new Date(midnight / 1000).toISOString().slice(0, 10);
  const attributes = textAttributes({
    standard_name: "time",
    long_name: clock.meaning,
    units: `microseconds since ${date} 00:00:00`,
  });
  if (times.includes(Number.NaN)) attributes.set("_FillValue", numericAttribute("float64", [Number.NaN]));
  const type = { kind: "float64" } as const;
  const reader = rowReader(
    type,
    [rows.size],
    (first, count) =>
      blockOfNumbers(
        type.kind,
        times.subarray(first, first + count).map((time) => time - midnight),
      ),
    0,
  );
  return createVariable({ name: rows.name, type, dimensions: [rows], attributes, reader });
}
