import type { Attributes } from "./attribute.ts";
import type { Dimension } from "./dimension.ts";
import { notFound } from "./names.ts";
import type { Origin } from "./origin.ts";
import type { Table } from "./table.ts";
import type { Variable } from "./variable.ts";

export interface GroupParts {
  /** Empty for the root. */
  readonly name: string;
  readonly dimensions: readonly Dimension[];
  readonly variables: readonly Variable[];
  readonly tables: readonly Table[];
  readonly groups: readonly Group[];
  readonly attributes: Attributes;
  /** How its file stored it, for a writer of the same format. Not a stable interface. */
  readonly origin?: Origin;
}

/** A folder of variables, tables and other groups. Each look-up throws a UsageError if it finds nothing. */
export interface Group extends GroupParts {
  /** A variable or column, by name or by a path such as `EVENTS/TIME`. */
  variable(path: string): Variable;
  /** A table, by name or path. */
  table(path: string): Table;
  /** A group below this one, by name or path. */
  group(path: string): Group;
}

type Entry<T> = readonly [path: string, found: T];

function collect<T>(group: GroupParts, own: (group: GroupParts) => Entry<T>[]): Entry<T>[] {
  const below = group.groups.flatMap((child) =>
    collect(child, own).map(([path, found]): Entry<T> => [`${child.name}/${path}`, found]),
  );
  return [...own(group), ...below];
}

function named<T extends { name: string }>(items: readonly T[], prefix = ""): Entry<T>[] {
  return items.map((item) => [prefix + item.name, item]);
}

function variablesOf(group: GroupParts): Entry<Variable>[] {
  return [
    ...named(group.variables),
    ...group.tables.flatMap((table) => named(table.columns, `${table.name}/`)),
  ];
}

/** Every variable and column, in the groups below too. */
export function allVariables(group: GroupParts): Variable[] {
  return [
    ...group.variables,
    ...group.tables.flatMap(({ columns }) => columns),
    ...group.groups.flatMap(allVariables),
  ];
}

export function createGroup(parts: GroupParts): Group {
  // Whole paths are matched, rather than split, because a name may itself hold a slash.
  const finder = <T>(what: string, own: (group: GroupParts) => Entry<T>[]): ((path: string) => T) => {
    let byPath: Map<string, T> | undefined;
    return (path) => {
      byPath ??= new Map(collect(parts, own));
      const found = byPath.get(path) ?? byPath.get(path.replace(/^\//, ""));
      if (!found) throw notFound(what, path, [...byPath.keys()]);
      return found;
    };
  };
  return {
    ...parts,
    variable: finder("variable", variablesOf),
    table: finder("table", (group) => named(group.tables)),
    group: finder("group", (group) => named(group.groups)),
  };
}
