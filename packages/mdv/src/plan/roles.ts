// Which variables of a CF dataset are fields, and which are their coordinates (CF 1.8, chapters 4 and 5).
import { type Dimension, isNumeric, type VariableParts } from "@sciconv/model/internal";
import { CHUNK_ID } from "../chunks.ts";
import { GENERATION_TIME } from "../describe/time.ts";
import { namedBy, textNamed } from "./context.ts";
import { isTime } from "./coordinates.ts";
import { findGrids, type Gridded } from "./grids.ts";

interface TimeVariables<V extends VariableParts = VariableParts> {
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

function findTimes<V extends VariableParts>(
  candidates: readonly V[],
  fields: readonly V[],
  named: ReadonlyMap<string, V>,
): TimeVariables<V> {
  const listed = namedBy(fields, ["coordinates"]);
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
