// The variables that run along an x and a y, with the coordinates and mapping that place them (CF 1.8, chapter 5).
import { type Dimension, isNumeric, type VariableParts } from "@sciconv/model/internal";
import { PROJECTION_CODE } from "../attributes.ts";
import { namedBy, namesIn, textNamed } from "./context.ts";
import { axisOf, isLatitude, isLongitude } from "./coordinates.ts";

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
  return items.length === 1 ? items[0] : undefined;
}

export function namesProjection({ attributes }: VariableParts): boolean {
  return attributes.has("grid_mapping") || attributes.has(PROJECTION_CODE);
}

/**
 * xarray drops a field's attributes in arithmetic, and may not list a level that it has picked. Such a field
 * is placed like the others on its x and y, or by the one grid mapping or level that no field refers to.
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

/** `named` has those of the variables that hold numbers. */
export function findGrids<V extends VariableParts>(
  variables: readonly V[],
  named: ReadonlyMap<string, V>,
): Gridded<V>[] {
  const numeric = [...named.values()];
  const auxiliary = namedBy(numeric, ["coordinates", "bounds", "climatology"]);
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
  const claimed = new Set([
    ...namedBy(
      grids.map(({ field }) => field),
      ["coordinates", "grid_mapping"],
    ),
    ...namedBy(numeric, ["formula_terms"]),
  ]);
  return withImplied(
    grids,
    variables.filter(({ name }) => !claimed.has(name)),
  );
}
