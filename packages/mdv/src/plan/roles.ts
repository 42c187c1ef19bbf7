// Which variables of a CF dataset are fields, and which are their coordinates (CF 1.8, chapters 4 and 5).
import { type Dimension, isNumeric, type VariableParts } from "@sciconv/model/internal";
import { PROJECTION_CODE } from "../attributes.ts";
import { CHUNK_ID } from "../chunks.ts";
import { GENERATION_TIME } from "../describe/time.ts";
import { textNamed } from "./context.ts";
import { axisOf, isLatitude, isLongitude, isTime } from "./coordinates.ts";

export interface Gridded<V extends VariableParts = VariableParts> {
  readonly field: V;
  readonly x: V;
  readonly y: V;
  /** One-dimensional, or a scalar. */
  readonly z: V | undefined;
  readonly mapping: V | undefined;
  /** The field whose attributes give the projection: itself, unless it has none and shares its x and y. */
  readonly placedBy: V;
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

/** A dimension's coordinate is the variable of its name, or else a latitude or longitude along it. */
function findCoordinates<V extends VariableParts>(variables: readonly V[]): Map<Dimension, V> {
  const coordinates = new Map<Dimension, V>();
  for (const variable of variables.filter(({ dimensions }) => dimensions.length === 1)) {
    const [axis] = variable.dimensions;
    if (
      axis.name === variable.name ||
      (!coordinates.has(axis) && (isLatitude(variable) || isLongitude(variable)))
    )
      coordinates.set(axis, variable);
  }
  return coordinates;
}

function only<T>(items: readonly T[]): T | undefined {
  return new Set(items).size === 1 ? items[0] : undefined;
}

export function namesProjection({ attributes }: VariableParts): boolean {
  return attributes.has("grid_mapping") || attributes.has(PROJECTION_CODE);
}

/**
 * xarray drops a field's attributes in arithmetic, and may not list a level that it has picked. Such a field
 * is placed like the others on its x and y, or by the one grid mapping or level that nothing refers to.
 */
function withImplied<V extends VariableParts>(
  grids: readonly Gridded<V>[],
  unclaimed: readonly V[],
): Gridded<V>[] {
  const mapping = only(unclaimed.filter(({ attributes }) => attributes.has("grid_mapping_name")));
  const level = only(
    unclaimed.filter(
      (it) =>
        it.dimensions.length === 0 &&
        isNumeric(it.type.kind) &&
        (it.attributes.has("positive") || /^z$/i.test(textNamed(it, "axis"))),
    ),
  );
  const placed = grids.filter(({ field }) => namesProjection(field));
  return grids.map((stated) => {
    const grid = { ...stated, z: stated.z ?? level };
    if (namesProjection(grid.field) || isLongitude(grid.x)) return grid;
    const others = placed.filter(({ x, y }) => x === grid.x && y === grid.y);
    if (others.length === 0) return { ...grid, mapping };
    const [first] = others;
    const agree = others.every((other) => other.mapping === first.mapping);
    return agree ? { ...grid, mapping: first.mapping, placedBy: first.field } : grid;
  });
}

function findGrids<V extends VariableParts>(
  variables: readonly V[],
  named: ReadonlyMap<string, V>,
): Gridded<V>[] {
  const numeric = [...named.values()];
  const referred = (...keys: string[]): Set<string> =>
    new Set(numeric.flatMap((it) => keys.flatMap((key) => namesIn(it, key))));
  const auxiliary = referred("coordinates", "bounds", "climatology");
  const coordinates = findCoordinates(numeric);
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
    const [mappingName] = namesIn(field, "grid_mapping");
    const mapping = variables.find(({ name }) => name === mappingName);
    return [{ field, x, y, z: level, mapping, placedBy: field }];
  });
  const claimed = referred("coordinates", "grid_mapping", "formula_terms");
  return withImplied(
    grids,
    variables.filter(({ name }) => !claimed.has(name)),
  );
}

export function findRoles<V extends VariableParts>(variables: readonly V[]): Roles<V> {
  const chunks = variables.filter(({ attributes }) => attributes.has(CHUNK_ID));
  const numeric = variables.filter(
    ({ type, attributes }) => isNumeric(type.kind) && !attributes.has(CHUNK_ID),
  );
  const named = new Map(numeric.map((variable) => [variable.name, variable]));
  const grids = findGrids(variables, named);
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

export function timeVariables<V extends VariableParts>({ valid, ...others }: TimeVariables<V>): V[] {
  return [...valid, ...Object.values(others).filter((variable) => variable !== undefined)];
}

/** The variables whose meaning the headers hold. */
export function heldVariables<V extends VariableParts>({ grids, time, chunks }: Roles<V>): Set<V> {
  const spatial = grids.flatMap(({ field, x, y, z, mapping }) => [field, x, y, z, mapping]);
  return new Set([
    ...spatial.filter((variable) => variable !== undefined),
    ...timeVariables(time),
    ...chunks,
  ]);
}
