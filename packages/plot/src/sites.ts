// Variables, with the surroundings that give them meaning.

import {
  type Dataset,
  type Dimension,
  type Group,
  isNumeric,
  type Table,
  textOf,
  type Variable,
} from "@sciconv/model/internal";
import { contentsOf, find } from "@sciconv/view/find";

export interface Site {
  readonly path: string;
  readonly variable: Variable;
  readonly table: Table | undefined;
  /** The groups that it lies in, innermost first. */
  readonly groups: readonly Group[];
}

/** The variable that a path names, or all that lie in its table or group. */
export function sitesAt(dataset: Dataset, wanted = ""): Site[] {
  const top = find(dataset, wanted);
  const within = "group" in top ? [...contentsOf(dataset, top)] : [top];
  return within.flatMap((found): Site[] => {
    const [path, { groups }] = [found.path.slice(1), found];
    if ("variable" in found) return [{ path, variable: found.variable, table: found.columnOf, groups }];
    const table = "table" in found ? found.table : undefined;
    return (
      table?.columns.map((variable) => ({ path: `${path}/${variable.name}`, variable, table, groups })) ?? []
    );
  });
}

/** The nearest variable that passes the test. */
export function neighbour(
  { table, groups }: Site,
  test: (variable: Variable) => boolean,
): Variable | undefined {
  for (const variables of [table?.columns ?? [], ...groups.map((group) => group.variables)]) {
    const found = variables.find(test);
    if (found) return found;
  }
  return undefined;
}

export function runsAlong({ dimensions }: Variable, dimension: Dimension): boolean {
  return dimensions.length === 1 && dimensions[0] === dimension;
}

/** An attribute's text, or nothing. */
export function said(variable: Pick<Variable, "attributes">, attribute: string): string {
  return textOf(variable.attributes.get(attribute))?.trim() ?? "";
}

/** The variables that an attribute lists. */
export function namedBy(variable: Variable, attribute: string): string[] {
  return said(variable, attribute).match(/\S+/g) ?? [];
}

/** The neighbour of that name, if it has a number for each step of the first dimension. */
export function columnOf(site: Site, name: string): Variable | undefined {
  const [rows] = site.variable.dimensions;
  return neighbour(site, (it) => it.name === name && runsAlong(it, rows) && isNumeric(it.type.kind));
}
