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

export interface Site {
  readonly path: string;
  readonly variable: Variable;
  readonly table: Table | undefined;
  /** The groups that it lies in, innermost first. */
  readonly groups: readonly Group[];
}

function* sitesIn(groups: readonly Group[], prefix: string): Generator<Site> {
  const [group] = groups;
  for (const variable of group.variables)
    yield { path: prefix + variable.name, variable, table: undefined, groups };
  for (const table of group.tables)
    for (const variable of table.columns)
      yield { path: `${prefix}${table.name}/${variable.name}`, variable, table, groups };
  for (const child of group.groups) yield* sitesIn([child, ...groups], `${prefix}${child.name}/`);
}

const known = new WeakMap<Dataset, readonly Site[]>();

export function sitesOf(dataset: Dataset): readonly Site[] {
  const sites = known.get(dataset) ?? [...sitesIn([dataset], "")];
  known.set(dataset, sites);
  return sites;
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
