import type { Dimension } from "@sciconv/model/internal";
import { texts } from "../attributes.ts";
import type { Times } from "../times.ts";
import type { Companions } from "./companions.ts";

const SINCE_1970 = { units: "seconds since 1970-01-01T00:00:00Z", calendar: "standard" };

/** The time of a file that is no forecast. CF has no standard name for it. */
export const GENERATION_TIME = "time at which the data was generated";

/** Returns the time dimension, and the names of its auxiliary coordinates. */
export function describeTimes(
  { valid, bounds, generated, lead }: Times,
  made: Companions,
): [Dimension, string[]] {
  // Unlimited, so that files can be joined along it.
  const time = made.dimension("time", 1, true);
  const add = (name: string, value: number, attributes: Record<string, string | undefined>): string =>
    made.computed(name, "float64", [time], texts(attributes), () => value);
  const boundsName = bounds && made.name("time_bounds");
  add(time.name, valid, {
    standard_name: "time",
    long_name: "valid time",
    ...SINCE_1970,
    axis: "T",
    bounds: boundsName,
  });
  if (boundsName)
    made.computed(boundsName, "float64", [time, made.dimension("bounds", 2)], [], ([, side]) => bounds[side]);
  if (generated === undefined) return [time, []];
  if (lead === undefined)
    return [
      time,
      [add(made.name("generation_time"), generated, { long_name: GENERATION_TIME, ...SINCE_1970 })],
    ];
  const standard = (name: string, value: number, units: Record<string, string>): string =>
    add(made.name(name), value, { standard_name: name, ...units });
  return [
    time,
    [
      standard("forecast_reference_time", generated, SINCE_1970),
      standard("forecast_period", lead, { units: "s" }),
    ],
  ];
}
