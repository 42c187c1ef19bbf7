// What the steps of a dimension stand for: a coordinate variable, world coordinates, or only their numbers.

import { type Dimension, isNumeric, type Span, unixClockOf, type Variable } from "@sciconv/model/internal";
import { axisTypeOf } from "@sciconv/wcs/axis-type";
import type { Axis } from "../figure.ts";
import type { Interval } from "../interval.ts";
import { amountText, nameOf, timeText, unitsText, withUnits } from "../labels.ts";
import { indexesOf, readFloats } from "../numbers.ts";
import { namedBy, neighbour, runsAlong, type Site, said } from "../sites.ts";
import type { World } from "./header.ts";

export type Role =
  "longitude" | "latitude" | "x" | "y" | "depth" | "time" | "azimuth" | "elevation" | "range";

export interface Coordinate {
  readonly name: string;
  readonly units: string;
  readonly role?: Role;
  readonly kind?: Axis["kind"];
  readonly positions: Float64Array;
}

const ROLES: readonly (readonly [Role, attribute: string, RegExp])[] = [
  ["azimuth", "standard_name", /^(ray|sensor_to_target)_azimuth_angle$/],
  ["elevation", "standard_name", /^(ray|sensor_to_target)_elevation_angle$/],
  ["range", "standard_name", /^projection_range_coordinate$/],
  ["longitude", "units", /^degrees?_?e(ast)?$/i],
  ["latitude", "units", /^degrees?_?n(orth)?$/i],
  ["time", "units", / since /],
  ["x", "axis", /^x$/i],
  ["y", "axis", /^y$/i],
  ["x", "standard_name", /^(projection_x_coordinate|(grid_)?longitude)$/],
  ["y", "standard_name", /^(projection_y_coordinate|(grid_)?latitude)$/],
  ["depth", "positive", /^down$/i],
  ["depth", "units", /^([hk]?Pa|mb(ar)?|millibars?|dbar)$/],
];

/** What a table's other columns depend on, if it comes first. */
const INDEPENDENT = /^(time|[bhm]?jd|wave|lambda|loglam|freq|channel)/i;
/** JavaScript's dates end there, and so do years of four digits. */
const [FIRST_DATE, LAST_DATE] = [Date.parse("1582-10-15"), Date.parse("9999-12-31")];

export function roleOf(variable: Variable | undefined): Role | undefined {
  return variable && ROLES.find(([, attribute, pattern]) => pattern.test(said(variable, attribute)))?.[0];
}

/** The variable that gives positions along a dimension. */
export function abscissaOf(site: Site, dimension: Dimension): Variable | undefined {
  const fits = (variable: Variable): boolean =>
    runsAlong(variable, dimension) && isNumeric(variable.type.kind);
  const auxiliary = namedBy(site.variable, "coordinates");
  const first = site.table?.columns[0];
  return (
    neighbour(site, (it) => it.name === dimension.name && fits(it)) ??
    (auxiliary.length > 0
      ? neighbour(site, (it) => auxiliary.includes(it.name) && fits(it) && roleOf(it) === "time")
      : undefined) ??
    (first && fits(first) && INDEPENDENT.test(first.name) ? first : undefined)
  );
}

/** A made-up name, such as `SCI_2_x`, says no more than its end. */
export function numbered({ name, anonymous }: Dimension, span: Span): Coordinate {
  return {
    name: anonymous ? name.replace(/^.*_(?=[xyz]$)/, "") : name,
    units: "",
    kind: "index",
    positions: indexesOf(span),
  };
}

/** `values` are some of the variable's. */
export function coordinateFrom(variable: Variable, values: Float64Array): Coordinate {
  const [name, units, role] = [nameOf(variable), said(variable, "units"), roleOf(variable)];
  const [step = Number.NaN, epoch = 0] = unixClockOf(units, said(variable, "calendar")) ?? [];
  const times = values.map((value) => 1000 * (epoch + value * step));
  const isDated = step > 0 && !times.some((time) => time < FIRST_DATE || time > LAST_DATE);
  return isDated
    ? { name: "time", units: "", role, kind: "time", positions: times }
    : { name, units, role, positions: values };
}

function fromKeywords(world: World, axis: number, span: Span): Coordinate | undefined {
  const { axes } = world.wcs;
  const own = axes.findIndex(
    ({ pixelAxes, unsupported }) => !unsupported && pixelAxes.join() === `${world.pixelAxis(axis)}`,
  );
  if (own < 0) return undefined;
  const { type, units } = axes[own];
  const name = axisTypeOf(type).quantity || `axis ${own + 1}`;
  return { name, units, positions: world.along(new Map([[axis, indexesOf(span)]]))[own] };
}

export async function coordinateOf(
  site: Site,
  axis: number,
  span: Span,
  world: World | undefined,
  signal: AbortSignal | undefined,
): Promise<Coordinate> {
  const dimension = site.variable.dimensions[axis];
  const variable = abscissaOf(site, dimension);
  const coordinate =
    variable && variable !== site.variable
      ? coordinateFrom(variable, await readFloats(variable, [span], signal))
      : world && fromKeywords(world, axis, span);
  return coordinate?.positions.some(Number.isFinite) ? coordinate : numbered(dimension, span);
}

export function axisOf({ name, units, kind }: Coordinate, domain: Interval): Axis {
  const label = kind === "index" ? `${name} (index)` : withUnits(name, units);
  return { label, domain, kind: unitsText(units).startsWith("°") ? "degrees" : kind };
}

/** Says which step of a dimension is shown. */
export function levelLabel({ name, units, kind, positions: [position] }: Coordinate): string {
  if (kind === "time") return timeText(position);
  return `${name} ${kind === "index" ? "index " : ""}${amountText(position, units)}`;
}
