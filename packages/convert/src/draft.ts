// A mutable copy of a dataset's metadata, for the passes to edit. Groups and tables look alike in it.
import {
  type Attribute,
  type BlockReader,
  createDataset,
  createGroup,
  createTable,
  createVariable,
  type Dataset,
  type DataType,
  type Dimension,
  type Group,
  type GroupParts,
  type Origin,
  type Scalar,
  type Table,
  type Variable,
} from "@sciconv/model/internal";

export type Axis = { -readonly [Key in keyof Dimension]: Dimension[Key] };

export interface Node {
  name: string;
  attributes: Map<string, Attribute>;
  origin?: Origin;
}

export interface Field extends Node {
  type: DataType;
  dimensions: Axis[];
  reader: BlockReader;
  /** It is as netCDF had it, so values equal to netCDF's default fill are meant as missing. */
  defaultFillApplies?: boolean;
  /** That value, while the variable is as it was read. */
  defaultFill?: Scalar;
  /** Coordinates that are worked out for it, while they are not variables of any scope. */
  derived?: Derived[];
  /** The path of the array that they were worked out for, if another tool has made this one from that. */
  derivedFor?: string;
}

export interface Derived {
  /** Which of the array's coordinates it is, as residue knows it. */
  readonly key: string;
  readonly variable: Field;
  /** It is the coordinate variable of its one dimension. */
  readonly leads: boolean;
}

export interface Scope extends Node {
  dimensions: Axis[];
  variables: Field[];
  children: Scope[];
  /** Set for a table. */
  rows?: Axis;
  /** Set for a root whose file had derived positions, so that the next file has them too. */
  located?: boolean;
  /** Of the root: what the file called each dimension before its residue was undone. */
  shownNames?: ReadonlyMap<Axis, string>;
}

/** A variable, and where it is. */
export interface Site {
  readonly variable: Field;
  readonly scope: Scope;
  readonly path: string;
}

/** Anything with attributes: a scope, or a variable and its scope. */
export interface Owner {
  readonly node: Node;
  readonly variable?: Field;
  readonly scope: Scope;
  readonly path: string;
}

/** Whether it is the coordinate variable of a dimension, as CF has it. */
export function isCoordinate({ name, dimensions }: Field): boolean {
  return dimensions.length === 1 && dimensions[0].name === name;
}

export function emptyScope(name: string): Scope {
  return { name, attributes: new Map(), dimensions: [], variables: [], children: [] };
}

export function toDraft(dataset: Dataset): Scope {
  const axes = new Map<Dimension, Axis>();
  const axis = (dimension: Dimension, scope: Scope): Axis => {
    let copy = axes.get(dimension);
    if (!copy) {
      copy = { ...dimension };
      axes.set(dimension, copy);
      scope.dimensions.push(copy);
    }
    return copy;
  };
  const scopeOf = (source: Group | Table, variables: readonly Variable[]): Scope => {
    const scope: Scope = {
      ...emptyScope(source.name),
      attributes: new Map(source.attributes),
      origin: source.origin,
    };
    for (const dimension of source.dimensions) axis(dimension, scope);
    scope.variables = variables.map(
      ({ name, type, dimensions, attributes, reader, origin, defaultFill }) => ({
        name,
        type,
        reader,
        origin,
        dimensions: dimensions.map((dimension) => axis(dimension, scope)),
        attributes: new Map(attributes),
        defaultFill,
        defaultFillApplies: defaultFill !== undefined,
      }),
    );
    if ("rows" in source) scope.rows = axis(source.rows, scope);
    else {
      const tables = source.tables.map((table) => scopeOf(table, table.columns));
      scope.children = [...tables, ...source.groups.map((group) => scopeOf(group, group.variables))];
    }
    return scope;
  };
  return scopeOf(dataset, dataset.variables);
}

function groupParts(scope: Scope): GroupParts {
  return {
    ...scope,
    variables: scope.variables.map(createVariable),
    tables: scope.children.flatMap(({ rows, ...child }) =>
      rows ? createTable({ ...child, rows, columns: child.variables.map(createVariable) }) : [],
    ),
    groups: scope.children.flatMap((child) => (child.rows ? [] : createGroup(groupParts(child)))),
  };
}

export function toDataset(root: Scope, file: string | undefined): Dataset {
  return createDataset({ ...groupParts(root), file });
}

/** A name as part of a path. Paths are stored in residue, so this must not change. */
export function segment(name: string): string {
  return name === "" ? "%" : name.replaceAll("%", "%25").replaceAll("/", "%2F");
}

/** A path as people read it. */
export function readable(path: string): string {
  return path
    .replace(/(.)\/$/, "$1")
    .replaceAll("%2F", "/")
    .replaceAll("%25", "%");
}

/** Every scope, parents first. A scope's path ends in a slash. */
export function scopesOf(scope: Scope, path = "/"): [path: string, scope: Scope][] {
  return [
    [path, scope],
    ...scope.children.flatMap((child) => scopesOf(child, `${path}${segment(child.name)}/`)),
  ];
}

export function sitesOf(root: Scope): Site[] {
  return scopesOf(root).flatMap(([path, scope]) =>
    scope.variables.map((variable) => ({ variable, scope, path: path + segment(variable.name) })),
  );
}

export function axesOf(root: Scope): [path: string, axis: Axis][] {
  return scopesOf(root).flatMap(([path, { dimensions }]) =>
    dimensions.map((axis): [string, Axis] => [path + segment(axis.name), axis]),
  );
}

export function ownersOf(root: Scope): Owner[] {
  const scopes = scopesOf(root).map(([path, scope]): Owner => ({ node: scope, scope, path }));
  return [...scopes, ...sitesOf(root).map((site): Owner => ({ ...site, node: site.variable }))];
}

export function byPath<T extends { readonly path: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.path, item]));
}

export function byName<T extends { readonly name: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.name, item]));
}

/** Undeclares those of `axes` that nothing uses any more. */
export function dropUnusedAxes(root: Scope, axes: Iterable<Axis>): void {
  const unused = new Set(axes);
  if (unused.size === 0) return;
  for (const { variable } of sitesOf(root)) for (const axis of variable.dimensions) unused.delete(axis);
  for (const [, scope] of scopesOf(root)) {
    scope.dimensions = scope.dimensions.filter((axis) => !unused.has(axis) || axis === scope.rows);
  }
}

/** The variable's values are no longer netCDF's own, so its default fill says nothing about them. */
export function forgetDefaultFill(variable: Field): void {
  variable.defaultFillApplies = false;
  variable.defaultFill = undefined;
}

/** The items named in `order` first, in that order, then the rest. */
export function inOrder<T>(items: readonly T[], order: readonly string[], nameOf: (item: T) => string): T[] {
  const rank = new Map(order.map((name, index) => [name, index]));
  return items.toSorted(
    (a, b) => (rank.get(nameOf(a)) ?? order.length) - (rank.get(nameOf(b)) ?? order.length),
  );
}
