// Lays the chosen items out as sheets.
import type { Dimension, Variable } from "@sciconv/model/internal";
import { arraySheet, rowCount, type Sheet, tableSheet, valueAxes } from "../sheet.ts";
import type { Chosen, Item } from "./choose.ts";

export interface NamedSheet extends Sheet {
  /** Of its table, or of each of its variables. */
  readonly paths: readonly string[];
}

/**
 * Variables of a group that have the same dimensions stand side by side, if `mayShare` says so of these.
 * A coordinate that labels the rows of a sheet gets none of its own.
 */
export function sheetsOf(
  { items, spans }: Chosen,
  mayShare: (axes: readonly Dimension[]) => boolean,
): NamedSheet[] {
  const labels = new Set<Variable | undefined>();
  for (const item of items) {
    const sheet = "variable" in item && arraySheet(item.fields, item.around, spans);
    if (sheet && rowCount(sheet) > 0) for (const { coordinate } of sheet.axes) labels.add(coordinate);
  }
  const ids = new Map<object, number>();
  const idOf = (object: object): number | undefined =>
    ids.get(object) ?? ids.set(object, ids.size).get(object);
  const sets = new Map<Item | string, Item[]>();
  for (const item of items) {
    if ("variable" in item && labels.has(item.variable)) continue;
    const axes = "variable" in item ? valueAxes(item.variable) : undefined;
    const key = axes && mayShare(axes) ? [item.around[0], ...axes].map(idOf).join() : item;
    const set = sets.get(key) ?? [];
    sets.set(key, set);
    set.push(item);
  }
  return [...sets.values()].map((set) => {
    const [first] = set;
    const fields = set.flatMap((item) => item.fields);
    const sheet =
      "table" in first ? tableSheet(first.table, fields, spans) : arraySheet(fields, first.around, spans);
    return { ...sheet, paths: set.map(({ path }) => path.slice(1)) };
  });
}
