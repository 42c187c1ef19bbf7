// What the steps of a dimension stand for: a coordinate variable, world coordinates, or only their numbers.

import type { Dimension, Span, Variable } from "@sciconv/model/internal";
import { clockOf } from "@sciconv/view/clock";
import { axisTypeOf } from "@sciconv/wcs/axis-type";
import type { Axis } from "../figure.ts";
import { type Interval, spreadOf } from "../interval.ts";
import { nameOf, unitsText, withUnits } from "../labels.ts";
import { indexesOf, only, readFloats } from "../numbers.ts";
import { type Site, said } from "../sites.ts";
import { unwrapped } from "./cells.ts";
import type { World } from "./header.ts";
import { abscissaOf, type Role, roleFrom, roleOf } from "./roles.ts";

export interface Coordinate extends Pick<Axis, "kind" | "calendar"> {
  readonly name: string;
  readonly units: string;
  readonly role?: Role;
  readonly positions: Float64Array;
  /** A longitude on the sky is drawn as it is stored, since it usually grows to the left. */
  readonly keepsOrder?: boolean;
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

/** Some files count depths as heights below the surface. */
function bySign(role: Role | undefined, positions: Float64Array): Role | undefined {
  return role === "depth" && !positions.some((position) => position > 0) ? "height" : role;
}

/** `values` are some of the variable's. */
export function coordinateFrom(variable: Variable, values: Float64Array): Coordinate {
  const [name, units] = [nameOf(variable), said(variable, "units")];
  const clock = clockOf(variable.attributes);
  if (clock) {
    const { step, epoch, earliest, end, calendar } = clock;
    const times = values.map((value) => 1000 * (epoch + value * step));
    if (!times.some((time) => time < 1000 * earliest || time >= 1000 * end))
      return { name: "time", units: "", role: "time", kind: "time", calendar, positions: times };
  }
  return {
    name,
    units,
    role: said(variable, "positive") ? roleOf(variable) : bySign(roleOf(variable), values),
    positions: values,
  };
}

function fromKeywords(world: World, axis: number, span: Span): Coordinate | undefined {
  const pixelAxis = world.pixelAxis(axis);
  const all = world.along(new Map([[axis, indexesOf(span)]]));
  // A cut across the sky changes both of its coordinates, and is labelled by the one that changes more.
  const isCut = (others: readonly number[]): boolean =>
    span.count > 1 && others.every((other) => other === pixelAxis || world.isFixed(other));
  const [best] = world.wcs.axes
    .flatMap(({ pixelAxes, unsupported, type, units, kind }, own): Coordinate | [] => {
      if (unsupported || !pixelAxes.includes(pixelAxis) || !(pixelAxes.length === 1 || isCut(pixelAxes)))
        return [];
      const name = axisTypeOf(type).quantity || `axis ${own + 1}`;
      if (kind === "longitude") return { name, units, positions: unwrapped(all[own]), keepsOrder: true };
      const role = roleFrom(name, (attribute) => (attribute === "units" ? units : ""));
      return { name, units, role: bySign(role, all[own]), positions: all[own] };
    })
    .sort((a, b) => spreadOf(b.positions) - spreadOf(a.positions));
  return best;
}

export function roleAlong(site: Site, axis: number, span: Span, world: World | undefined): Role | undefined {
  const variable = abscissaOf(site, site.variable.dimensions[axis]);
  return variable ? roleOf(variable) : world && fromKeywords(world, axis, only(span.start))?.role;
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

export function axisOf({ name, units, kind, calendar }: Coordinate, domain: Interval): Axis {
  const label = kind === "index" ? `${name} (index)` : withUnits(name, units);
  return { label, domain, calendar, kind: unitsText(units).startsWith("°") ? "degrees" : kind };
}
