// Dissolves groups and tables into the root. Names are prefixed unless one of them holds all the data.
import { Namespace, textAttribute, textOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { byName, emptyScope, type Field, type Scope, scopesOf, segment } from "../../draft.ts";
import { names, type Pass, type Raising, size } from "../pass.ts";

/** A name that only gained the prefix, or the name and what it became. */
const entries = z.array(z.union([z.string(), z.tuple([z.string(), z.string()])]));

const note = z.object({
  name: z.string(),
  /** Position of the parent's note; absent for a child of the root. */
  parent: z.optional(size),
  prefix: z.string(),
  /** For a table, the flat name of its row dimension. */
  rows: z.optional(z.string()),
  /** The attribute that shows a name which no prefix does. */
  label: z.optional(z.string()),
  dimensions: entries,
  variables: entries,
  attributes: entries,
  /** Attributes of the root that happen to start with the prefix. */
  rootAttributes: z.optional(names),
});

type Note = z.infer<typeof note>;
type Entries = z.infer<typeof entries>;

interface Rules {
  /** Whether the target can hold this child of the root as it is. */
  keeps(child: Scope): boolean;
}

export const flatten: Pass<Note, Rules> = {
  name: "flatten",
  note,

  lower(root, { keeps }, context) {
    const holders = scopesOf(root).filter(([, scope]) => scope.variables.length > 0);
    const sole = holders.length === 1 ? holders[0][1] : undefined;
    const dissolved = new Set(root.children.filter((child) => !keeps(child)));
    root.children = root.children.filter((child) => !dissolved.has(child));
    const variableNames = new Namespace(root.variables.map(({ name }) => name));
    const dimensionNames = new Namespace(root.dimensions.map(({ name }) => name));
    const attributeNames = new Namespace(root.attributes.keys());
    const own = [...root.attributes.keys()];
    const notes: Note[] = [];

    const dissolve = (scope: Scope, parent: number | undefined, outer: string, path: string): void => {
      const full = `${outer}${scope.name}_`;
      const prefix = scope === sole ? "" : full;
      const kind = scope.rows ? "table" : "group";
      const flat = (name: string, namespace: Namespace): string =>
        namespace.claim(namespace.has(prefix + name) ? full + name : prefix + name);
      const entry = (name: string, given: string): Entries[number] =>
        given === prefix + name ? name : [name, given];
      const move = <T extends { name: string }>(items: T[], into: T[], namespace: Namespace): Entries =>
        items.map((item) => {
          const { name } = item;
          item.name = flat(name, namespace);
          into.push(item);
          return entry(name, item.name);
        });
      const label = scope === sole ? attributeNames.claim(`${kind}_name`) : undefined;
      if (label) root.attributes.set(label, textAttribute(scope.name));
      const attributes = [...scope.attributes].map(([name, attribute]) => {
        const given = flat(name, attributeNames);
        root.attributes.set(given, attribute);
        return entry(name, given);
      });
      // The notes refer to these by name from now on, so a target must keep the names.
      for (const axis of scope.dimensions) axis.anonymous = false;
      const dimensions = move(scope.dimensions, root.dimensions, dimensionNames);
      const variables = move(scope.variables, root.variables, variableNames);
      const position = notes.length;
      const lookAlikes = own.filter((name) => prefix && name.startsWith(prefix));
      const rootAttributes = lookAlikes.length ? lookAlikes : undefined;
      notes.push({
        name: scope.name,
        parent,
        prefix,
        rows: scope.rows?.name,
        label,
        dimensions,
        variables,
        attributes,
        rootAttributes,
      });
      context.report(
        "changed",
        path,
        `the ${kind}'s contents are at the top level${prefix && `, prefixed ${prefix}`}`,
      );
      for (const child of scope.children) dissolve(child, position, full, `${path}/${segment(child.name)}`);
    };
    for (const child of dissolved) dissolve(child, undefined, "", `/${segment(child.name)}`);
    return notes;
  },

  raise(root, notes, context) {
    const loose = { variables: byName(root.variables), dimensions: byName(root.dimensions) };
    const allAxes = new Map(loose.dimensions);
    const scopes: (Scope | undefined)[] = [];
    for (const entry of notes) {
      const parent = entry.parent === undefined ? root : scopes[entry.parent];
      const scope = parent && !parent.rows ? rebuild(entry, root, loose, allAxes, context) : undefined;
      if (scope) parent?.children.push(scope);
      scopes.push(scope);
    }
    adoptAdditions(root, loose.variables, notes, scopes);
    root.variables = [...loose.variables.values()];
    root.dimensions = [...loose.dimensions.values()];
  },
};

interface Loose {
  readonly variables: Map<string, Field>;
  readonly dimensions: Map<string, Scope["dimensions"][number]>;
}

function pairs(list: Entries, prefix: string): [name: string, flat: string][] {
  return list.map((entry) => (typeof entry === "string" ? [entry, prefix + entry] : entry));
}

function rebuild(
  entry: Note,
  root: Scope,
  loose: Loose,
  allAxes: Loose["dimensions"],
  context: Raising,
): Scope | undefined {
  const scope = emptyScope(entry.name);
  const variables = pairs(entry.variables, entry.prefix);
  if (entry.rows !== undefined) {
    const survivor = variables
      .map(([, flat]) => loose.variables.get(flat))
      .find((variable) => variable?.dimensions.length);
    scope.rows = allAxes.get(entry.rows) ?? survivor?.dimensions[0];
    if (!scope.rows) {
      context.stale(`/${segment(entry.name)}`, "the table's rows are gone");
      return undefined;
    }
  }
  const taken = new Namespace();
  for (const [name, flat] of variables) {
    const variable = loose.variables.get(flat);
    if (!variable) context.stale(`/${segment(flat)}`, "it is gone or renamed");
    else if (scope.rows && variable.dimensions[0] !== scope.rows)
      context.stale(`/${segment(flat)}`, "it no longer runs along the rows");
    else {
      loose.variables.delete(flat);
      variable.name = taken.claim(name);
      scope.variables.push(variable);
    }
  }
  for (const [name, flat] of pairs(entry.dimensions, entry.prefix)) {
    const axis = loose.dimensions.get(flat);
    if (!axis) continue;
    loose.dimensions.delete(flat);
    axis.name = name;
    scope.dimensions.push(axis);
  }
  for (const [name, flat] of pairs(entry.attributes, entry.prefix)) {
    const attribute = root.attributes.get(flat);
    if (attribute) scope.attributes.set(name, attribute);
    root.attributes.delete(flat);
  }
  const shown = entry.label === undefined ? undefined : textOf(root.attributes.get(entry.label));
  if (entry.label !== undefined && (shown || shown === entry.name)) root.attributes.delete(entry.label);
  if (shown && shown !== entry.name) context.renamed.set(scope, shown);
  return scope;
}

/** A new variable along a table's rows is a new column, and a new prefixed attribute is the prefix owner's. */
function adoptAdditions(
  root: Scope,
  variables: Map<string, Field>,
  notes: readonly Note[],
  scopes: readonly (Scope | undefined)[],
): void {
  const owners = notes.flatMap(({ prefix }, index) =>
    scopes[index] ? { prefix, scope: scopes[index] } : [],
  );
  owners.sort((a, b) => b.prefix.length - a.prefix.length);
  const unprefixed = (name: string, prefix: string): string =>
    (name.startsWith(prefix) && name.slice(prefix.length)) || name;
  for (const [flat, variable] of variables) {
    const table = owners.find(({ scope }) => scope.rows && scope.rows === variable.dimensions[0]);
    if (!table) continue;
    variables.delete(flat);
    variable.name = new Namespace(table.scope.variables.map(({ name }) => name)).claim(
      unprefixed(flat, table.prefix),
    );
    table.scope.variables.push(variable);
  }
  const rootNames = new Set(notes.flatMap((entry) => entry.rootAttributes ?? []));
  for (const [flat, attribute] of root.attributes) {
    const owner = rootNames.has(flat)
      ? undefined
      : owners.find(({ prefix }) => unprefixed(flat, prefix) !== flat);
    if (!owner || owner.scope.attributes.has(unprefixed(flat, owner.prefix))) continue;
    owner.scope.attributes.set(unprefixed(flat, owner.prefix), attribute);
    root.attributes.delete(flat);
  }
}
