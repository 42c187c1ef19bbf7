// Gives variables, dimensions, tables and groups other names, in the attributes that refer to them too.
import { FITS_ORIGIN, PRIMARY } from "@sciconv/fits/internal";
import { notFound, textAttribute, textOf, UsageError } from "@sciconv/model/internal";
import { axesOf, type Field, ownersOf, readable, type Scope, scopesOf, sitesOf } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import { dropKeywords } from "./keywords.ts";
import { lookUp, NAMING_DIMENSIONS, NAMING_VARIABLES } from "./references.ts";
import { type Moved, renameInNotes } from "./rename-notes.ts";

interface Named {
  name: string;
}

/** Variables and dimensions are looked up apart, since a coordinate has its dimension's path. */
interface Directory {
  readonly variables: ReadonlyMap<string, Named>;
  readonly dimensions: ReadonlyMap<string, Named>;
}

const WORDS = /\([^)]*\)|([^\s:(]+)(:?)/g;

function directoryOf(root: Scope): Directory {
  return {
    variables: new Map(sitesOf(root).map(({ path, variable }) => [path, variable])),
    dimensions: new Map(axesOf(root)),
  };
}

function pathsOf(root: Scope): Map<Named, string> {
  const nodes = ownersOf(root).flatMap(({ node, path }) => (node === root ? [] : [[path, node] as const]));
  return new Map([...nodes, ...axesOf(root)].map(([path, item]): [Named, string] => [item, readable(path)]));
}

/** Where to look for a word of an attribute. Before a colon it is a mere label, except in two of them. */
function kindsOf(attribute: string, beforeColon: boolean): (keyof Directory)[] {
  if (attribute === "cell_methods") return beforeColon ? ["dimensions", "variables"] : [];
  if (NAMING_DIMENSIONS.includes(attribute)) return ["dimensions"];
  return NAMING_VARIABLES.includes(attribute) && (!beforeColon || attribute === "grid_mapping")
    ? ["variables"]
    : [];
}

/** Call it before the names change, and what it returns afterwards. */
function followReferences(root: Scope): (paths: ReadonlyMap<Named, string>) => void {
  const before = directoryOf(root);
  const oldPaths = new Map<Field, string>(sitesOf(root).map(({ variable, path }) => [variable, path]));
  return (paths) => {
    const after = directoryOf(root);
    for (const { variable, path } of sitesOf(root)) {
      const respell = (attribute: string, word: string, beforeColon: boolean): string => {
        for (const kind of kindsOf(attribute, beforeColon)) {
          const item = lookUp(word, oldPaths.get(variable) ?? path, before[kind]);
          if (!item) continue;
          const spelling = [word, item.name, paths.get(item) ?? ""].find(
            (it) => !/[\s:(]/.test(it) && lookUp(it, path, after[kind]) === item,
          );
          if (spelling !== undefined) return spelling;
          throw new UsageError(`its attribute ${attribute} could not refer to ${paths.get(item)}`, {
            place: `variable ${variable.name}`,
            hint: "Choose a name without blanks, colons, brackets and slashes.",
          });
        }
        return word;
      };
      for (const [name, attribute] of variable.attributes) {
        const text = textOf(attribute);
        const edited = text?.replace(WORDS, (all, word?: string, colon = "") =>
          word === undefined ? all : respell(name, word, colon !== "") + colon,
        );
        if (edited !== undefined && edited !== text) variable.attributes.set(name, textAttribute(edited));
      }
    }
  };
}

function refuseClashes(root: Scope, names: ReadonlyMap<Named, string>): void {
  for (const [path, { variables, children, dimensions }] of scopesOf(root)) {
    for (const items of [[...variables, ...children], dimensions]) {
      const holders = new Map<string, Named>();
      for (const item of items) {
        const name = names.get(item) ?? item.name;
        const holder = holders.get(name);
        if (holder && holder.name !== item.name)
          throw new UsageError(`${holder.name} and ${item.name} would both be named ${name}`, {
            place: path === "/" ? undefined : readable(path),
          });
        holders.set(name, item);
      }
    }
  }
}

/** Under another name a FITS primary array is an extension, and needs the root's world coordinates for itself. */
function takeHeader(root: Scope, names: ReadonlyMap<Named, string>): void {
  const site = sitesOf(root).find(({ variable, scope }) => scope === root && variable.name === PRIMARY);
  if (!site || (names.get(site.variable) ?? PRIMARY) === PRIMARY) return;
  // With an origin of its own it stays an image, whatever its shape.
  if (root.origin?.format === FITS_ORIGIN)
    site.variable.origin = { format: FITS_ORIGIN, notes: async () => ({ index: 0, cards: [] }) };
  const header = new Map(root.attributes);
  dropKeywords(root, [site]);
  const { attributes } = site.variable;
  if (root.attributes.size === header.size) return;
  for (const [name, attribute] of header) if (!attributes.has(name)) attributes.set(name, attribute);
}

function apply(root: Scope, names: ReadonlyMap<Named, string>): Moved {
  const before = pathsOf(root);
  refuseClashes(root, names);
  takeHeader(root, names);
  const paths = new Map<string, string | undefined>();
  const moved: Moved = (path) => paths.get(path) ?? path;
  renameInNotes(root, names, moved);
  const updateReferences = followReferences(root);
  for (const [item, name] of names) item.name = name;
  for (const [, axis] of axesOf(root)) if (names.has(axis)) axis.anonymous = false;
  const after = pathsOf(root);
  updateReferences(after);
  // Of a variable and a dimension with one path, it is the variable that counts.
  for (const [item, path] of before) if (!paths.has(path)) paths.set(path, after.get(item));
  return moved;
}

/** A key is a name, wherever it occurs, or a path. */
export function rename(root: Scope, wanted: Readonly<Record<string, string>>): Moved {
  const before = pathsOf(root);
  const byKey = new Map<string, Set<Named>>();
  for (const [item, path] of before) {
    for (const key of [item.name, path, path.slice(1)])
      byKey.set(key, (byKey.get(key) ?? new Set<Named>()).add(item));
  }
  const names = new Map<Named, string>();
  for (const [key, name] of Object.entries(wanted)) {
    if (typeof name !== "string" || name === "")
      throw new UsageError(`the new name of ${key} must be text that is not empty`);
    const found = byKey.get(key);
    if (!found) {
      const known = new Set([...before.values()].map((path) => path.slice(1)));
      throw notFound("variable, dimension, table or group", key, [...known]);
    }
    for (const item of found) {
      if (names.has(item)) throw new UsageError(`${before.get(item)} is renamed twice`);
      names.set(item, name);
    }
  }
  return apply(root, names);
}

/** For names that were edited in a converted file. One that cannot be used is no reason to fail. */
export function renameEdited(root: Scope, names: ReadonlyMap<Scope, string>, { report }: Context): void {
  try {
    apply(root, names);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    report("warning", "/", `the new name ${[...names.values()].join(", ")} is not used: ${error.reason}`);
  }
}
