// Which variables of a CF dataset are fields, and which are their coordinates (CF 1.8, chapters 4 and 5).
import { type Dimension, isNumeric, type VariableParts } from "@sciconv/model/internal";
import { CHUNK_ID } from "../chunks.ts";
import { GENERATION_TIME } from "../describe/time.ts";
import { textNamed } from "./context.ts";
import { DEGREES, DEGREES_EAST, DEGREES_NORTH, inHectopascals, inKilometres } from "./units.ts";

export interface Gridded<V extends VariableParts = VariableParts> {
  readonly field: V;
  readonly x: V;
  readonly y: V;
  /** One-dimensional, or a scalar. */
  readonly z: V | undefined;
  readonly mapping: V | undefined;
}

export interface TimeVariables<V extends VariableParts = VariableParts> {
  /** More than one if the fields disagree. */
  readonly valid: readonly V[];
  readonly bounds: V | undefined;
  readonly reference: V | undefined;
  readonly period: V | undefined;
  readonly generated: V | undefined;
}

export interface Roles<V extends VariableParts = VariableParts> {
  readonly grids: readonly Gridded<V>[];
  readonly time: TimeVariables<V>;
  /** The dimensions along which time runs. A file holds one step of each. */
  readonly steps: readonly Dimension[];
  readonly chunks: readonly V[];
}

const VERTICAL_NAME = /^(z|p?lev(el)?s?|height|alt(itude)?|depth)(_?\d+)?$/i;
const VERTICAL_STANDARD_NAME =
  /^(altitude|height|depth|air_pressure|geopotential_height|air_potential_temperature|atmosphere_\w+_coordinate)/;

export function isLongitude(variable: VariableParts): boolean {
  return isAngle(variable, DEGREES_EAST, "longitude", /^lon(gitude)?$/i);
}

export function isLatitude(variable: VariableParts): boolean {
  return isAngle(variable, DEGREES_NORTH, "latitude", /^lat(itude)?$/i);
}

function isAngle(variable: VariableParts, spelling: RegExp, standardName: string, name: RegExp): boolean {
  const units = textNamed(variable, "units");
  const named = textNamed(variable, "standard_name") === standardName || name.test(variable.name);
  return spelling.test(units) || (named && (units === "" || DEGREES.test(units)));
}

function isTime(variable: VariableParts): boolean {
  return /\ssince\s/.test(textNamed(variable, "units"));
}

function axisOf(variable: VariableParts): string | undefined {
  const [stated, standardName, units] = ["axis", "standard_name", "units"].map((name) =>
    textNamed(variable, name),
  );
  if (isTime(variable)) return "T";
  if (/^[XYZ]$/i.test(stated)) return stated.toUpperCase();
  if (isLongitude(variable) || /^(projection_x_\w*coordinate|grid_longitude)$/.test(standardName)) return "X";
  if (isLatitude(variable) || /^(projection_y_\w*coordinate|grid_latitude)$/.test(standardName)) return "Y";
  if (/^[xy]$/i.test(variable.name) && inKilometres(units)) return variable.name.toUpperCase();
  const named = VERTICAL_STANDARD_NAME.test(standardName) || VERTICAL_NAME.test(variable.name);
  return named || variable.attributes.has("positive") || inHectopascals(units) ? "Z" : undefined;
}

/** The variables that an attribute such as `coordinates` names. */
function namesIn(variable: VariableParts, attribute: string): string[] {
  return textNamed(variable, attribute)
    .split(/[\s:]+/)
    .filter(Boolean);
}

function findTimes<V extends VariableParts>(
  candidates: readonly V[],
  fields: readonly V[],
  named: ReadonlyMap<string, V>,
): TimeVariables<V> {
  const listed = new Set(fields.flatMap((field) => namesIn(field, "coordinates")));
  const axes = new Set(fields.flatMap(({ dimensions }) => dimensions));
  const usable = candidates.filter(({ dimensions }) =>
    dimensions.every((axis) => axes.has(axis) || axis.size === 1),
  );
  const standard = (name: string): V[] => usable.filter((it) => textNamed(it, "standard_name") === name);
  const [reference] = standard("forecast_reference_time").filter(isTime);
  const generated = usable.find((it) => isTime(it) && textNamed(it, "long_name") === GENERATION_TIME);
  const times = usable.filter((it) => isTime(it) && it !== reference && it !== generated);
  const preferences = [
    (it: V) => it.dimensions.length === 1 && it.dimensions[0].name === it.name && axes.has(it.dimensions[0]),
    (it: V) => textNamed(it, "standard_name") === "time" || /^(valid_)?time$/i.test(it.name),
    (it: V) => listed.has(it.name),
  ];
  const valid = preferences.map((prefers) => times.filter(prefers)).find(({ length }) => length > 0) ?? [];
  const bounds = valid[0] && named.get(textNamed(valid[0], "bounds"));
  return { valid, bounds, reference, period: standard("forecast_period")[0], generated };
}

export function findRoles<V extends VariableParts>(variables: readonly V[]): Roles<V> {
  const chunks = variables.filter(({ attributes }) => attributes.has(CHUNK_ID));
  const numeric = variables.filter(
    ({ type, attributes }) => isNumeric(type.kind) && !attributes.has(CHUNK_ID),
  );
  const named = new Map(numeric.map((variable) => [variable.name, variable]));
  const auxiliary = new Set(
    numeric.flatMap((it) => ["coordinates", "bounds", "climatology"].flatMap((key) => namesIn(it, key))),
  );

  // A dimension's coordinate is the variable of its name, or else a latitude or longitude along it.
  const coordinates = new Map<Dimension, V>();
  for (const variable of numeric.filter(({ dimensions }) => dimensions.length === 1)) {
    const [axis] = variable.dimensions;
    if (
      axis.name === variable.name ||
      (!coordinates.has(axis) && (isLatitude(variable) || isLongitude(variable)))
    )
      coordinates.set(axis, variable);
  }
  const letters = new Map([...coordinates.values()].map((variable) => [variable, axisOf(variable)]));

  const grids = numeric.flatMap((field): Gridded<V>[] => {
    const { dimensions } = field;
    const along = dimensions.flatMap((axis) => coordinates.get(axis) ?? []);
    const [x, y, z] = ["X", "Y", "Z"].map((letter) => along.findLast((it) => letters.get(it) === letter));
    const position = dimensions.length === 2 && (isLatitude(field) || isLongitude(field));
    if (!x || !y || position || auxiliary.has(field.name) || new Set(dimensions).size < dimensions.length)
      return [];
    const scalars = namesIn(field, "coordinates").flatMap((name) => named.get(name) ?? []);
    const level = z ?? scalars.find((it) => it.dimensions.length === 0 && axisOf(it) === "Z");
    return [
      {
        field,
        x,
        y,
        z: level,
        mapping: variables.find(({ name }) => name === namesIn(field, "grid_mapping")[0]),
      },
    ];
  });
  const spatial = new Set(
    grids.flatMap(({ x, y, z }) => [x, y, z ?? x].flatMap(({ dimensions }) => dimensions)),
  );
  const candidates = numeric.filter(({ dimensions }) => !dimensions.some((axis) => spatial.has(axis)));
  const time = findTimes(
    candidates,
    grids.map(({ field }) => field),
    named,
  );
  const steps = [...time.valid, time.reference, time.period].flatMap(
    (variable) => variable?.dimensions ?? [],
  );
  return { grids, time, steps: [...new Set(steps)], chunks };
}

/** The variables whose meaning the headers hold. */
export function heldVariables<V extends VariableParts>({ grids, time, chunks }: Roles<V>): Set<V> {
  const all = [
    ...grids.flatMap((grid): (V | undefined)[] => Object.values(grid)),
    ...time.valid,
    time.bounds,
    time.reference,
    time.period,
    time.generated,
  ];
  return new Set([...all.filter((variable) => variable !== undefined), ...chunks]);
}
