// What is left of the grids that a note describes.
import { cellWeight } from "@sciconv/model/internal";
import { type Axis, byName, type Field, type Scope, segment } from "../../draft.ts";
import { isNumbers, readFloats } from "../lists/columns.ts";
import type { Raising } from "../pass.ts";
import type { ScatterNote } from "./note.ts";
import { MAX_POSITIONS } from "./sparse.ts";

export interface Grids {
  readonly rows: Axis;
  readonly coordinate: Field;
  /** Its values: the position that each cell of a row stands for. */
  readonly positions: Float64Array;
  readonly index: Field | undefined;
  /** The index in its own order, if that was not rising. */
  readonly listed: Field | undefined;
  /** An optional one may be absent from a row. */
  readonly indexed: readonly { readonly grid: Field; readonly shapes?: Field; readonly optional?: true }[];
  readonly dense: readonly { readonly grid: Field; readonly extent?: Field; readonly optional?: true }[];
}

function arePositions(values: Float64Array): boolean {
  const isPosition = (value: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < MAX_POSITIONS;
  return values.every(isPosition) && new Set(values).size === values.length;
}

/** Returns why not, if there are no grids to gather. */
export async function findGrids(root: Scope, noted: ScatterNote, context: Raising): Promise<Grids | string> {
  const variables = byName(root.variables);
  const take = (name: string | undefined): Field | undefined => {
    const variable = name === undefined ? undefined : variables.get(name);
    if (variable) variables.delete(variable.name);
    return variable;
  };
  const coordinate = take(noted.axis);
  if (!isNumbers(coordinate, 1)) return "its coordinate is gone";
  const [axis] = coordinate.dimensions;
  const rows = root.variables.find(({ dimensions }) => dimensions[1] === axis)?.dimensions[0];
  if (!rows) return "it is no longer the second dimension of any array";
  const positions = axis.size <= MAX_POSITIONS ? await readFloats(coordinate, context.signal) : undefined;
  if (!positions || !arePositions(positions)) return "its values are no longer distinct positions";

  const perRow = (variable: Field | undefined): Field | undefined =>
    isNumbers(variable, 2) && variable.dimensions[0] === rows ? variable : undefined;
  const takeGrid = (name: string | undefined, rank = 2): Field[] => {
    const variable = take(name);
    if (!variable) return [];
    const { dimensions } = variable;
    const placed = dimensions[0] === rows && dimensions[1] === axis;
    const path = `/${segment(variable.name)}`;
    if (placed && isNumbers(variable, rank) && cellWeight(variable) > 0) return [variable];
    context.stale(path, `it no longer runs along ${rows.name} and ${axis.name} as it did`);
    return [];
  };
  return {
    rows,
    coordinate,
    positions,
    index: takeGrid(noted.index)[0],
    listed: perRow(take(noted.copies?.[0])),
    indexed: noted.indexed.flatMap(([name, more]) => {
      const shapes = perRow(take(more?.shapes));
      const rank = Math.max(2, 1 + (shapes?.dimensions[1].size ?? 1));
      return takeGrid(name, rank).map((grid) => ({ grid, shapes, optional: more?.optional }));
    }),
    dense: noted.dense.flatMap(([name, more]) => {
      const column = more && variables.get(more.extent);
      const extent = isNumbers(column, 1) && column.dimensions[0] === rows ? column : undefined;
      return takeGrid(name).map((grid) => ({ grid, extent, optional: more?.optional }));
    }),
  };
}
