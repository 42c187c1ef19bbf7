// Which variable gives the positions along a dimension, and what kind of position they are.
import { type Dimension, isNumeric, type Variable } from "@sciconv/model/internal";
import { namedBy, neighbour, runsAlong, type Site, said } from "../sites.ts";

export type Role =
  "longitude" | "latitude" | "x" | "y" | "depth" | "height" | "time" | "azimuth" | "elevation" | "range";

const STATED: readonly (readonly [Role, attribute: string, RegExp])[] = [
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
  ["height", "positive", /^up$/i],
  ["depth", "standard_name", /^depth$/],
  ["height", "standard_name", /^(height|altitude)$/],
];

const DEGREES = /^(deg(rees?)?)?$/i;
const TIME = /^(time|[bhm]?jd)$/i;
/** For the many files whose attributes do not say. */
const NAMED: readonly (readonly [Role, name: RegExp, units?: RegExp])[] = [
  ["longitude", /^lon(gitude)?$/i, DEGREES],
  ["latitude", /^lat(itude)?$/i, DEGREES],
  ["azimuth", /^azimuth$/i, /^deg(rees?)?$/i],
  ["elevation", /^elev(ation)?$/i, /^deg(rees?)?$/i],
  ["range", /^range$/i],
  ["time", TIME],
  ["x", /^x$/i],
  ["y", /^y$/i],
  ["depth", /^(depth[tuvw]?|pres(sure)?|plev)$/i],
  ["height", /^(height|alt(itude)?)$/i],
];

const SPECTRAL = /^(wave(length|number)?|lambda|loglam|freq(uency)?|channel)$/i;
/** The first column of a table needs only to start like a time or a place in a spectrum. */
const LEADING = /^(time|[bhm]?jd|wave|lambda|loglam|freq|channel)/i;

/** `stated` gives an attribute's text. */
export function roleFrom(name: string, stated: (attribute: string) => string): Role | undefined {
  return (STATED.find(([, attribute, pattern]) => pattern.test(stated(attribute))) ??
    NAMED.find(([, pattern, units]) => pattern.test(name) && units?.test(stated("units")) !== false))?.[0];
}

export function roleOf(variable: Variable | undefined): Role | undefined {
  return variable && roleFrom(variable.name, (attribute) => said(variable, attribute));
}

export function isVertical(role: Role | undefined): boolean {
  return role === "depth" || role === "height";
}

/** The variable that gives positions along a dimension. */
export function abscissaOf(site: Site, dimension: Dimension): Variable | undefined {
  const auxiliary = namedBy(site.variable, "coordinates");
  const tests: ((variable: Variable) => boolean)[] = [
    (it) => it.name === dimension.name,
    (it) => auxiliary.includes(it.name) && roleOf(it) === "time",
    (it) => auxiliary.includes(it.name) && isVertical(roleOf(it)),
    (it) => it === site.table?.columns[0] && LEADING.test(it.name),
    (it) => SPECTRAL.test(it.name) || TIME.test(it.name),
  ];
  for (const test of tests) {
    const found = neighbour(site, (it) => runsAlong(it, dimension) && isNumeric(it.type.kind) && test(it));
    if (found) return found;
  }
  return undefined;
}

/** Where each row holds a spectrum, the column that holds its wavelengths. */
export function wavelengthsOf(site: Site): Variable | undefined {
  const { dimensions, shape } = site.variable;
  // Outside tables, such a pair is as likely to be two fields of a grid.
  if (shape.length !== 2 || !(site.table || shape[0] === 1)) return undefined;
  return neighbour(
    site,
    (it) =>
      it.dimensions[0] === dimensions[0] &&
      it.shape.join() === shape.join() &&
      isNumeric(it.type.kind) &&
      SPECTRAL.test(it.name),
  );
}
