// Keeps some of a dataset's variables, with whatever says where and when their values are.
import { notFound, patternOf, type Refusal, textOf, UsageError } from "@sciconv/model/internal";
import {
  dropUnusedAxes,
  type Field,
  ownersOf,
  readable,
  type Scope,
  type Site,
  scopesOf,
  sitesOf,
} from "../draft.ts";
import { dropKeywords, lookupTablesOf } from "./keywords.ts";
import { markPartial } from "./partial.ts";
import { NAMING_VARIABLES, resolve } from "./references.ts";

/** A pattern may match the path, that of a table or group around it, or the name. */
function matches(pattern: RegExp, path: string, name = ""): boolean {
  const parts = path.split("/").slice(1);
  return (
    (name !== "" && pattern.test(name)) ||
    parts.some((_, last) => pattern.test(readable(parts.slice(0, last + 1).join("/"))))
  );
}

/** Leaves out the refusals of parts that were not asked for, nor came along into the `selected` dataset. */
export function selectedRefusals(
  refused: readonly Refusal[],
  globs: readonly string[] | undefined,
  selected?: Scope,
): readonly Refusal[] {
  if (!globs || refused.length === 0) return refused;
  const patterns = globs.map(patternOf);
  const kept = new Set(selected ? ownersOf(selected).map(({ path }) => readable(path)) : ["/"]);
  const wanted = ({ path }: Refusal): boolean =>
    kept.has(path) || patterns.some((pattern) => matches(pattern, path, path.split("/").at(-1)));
  return refused.filter(wanted);
}

function textNamed({ attributes }: Field, name: string): string {
  return textOf(attributes.get(name)) ?? "";
}

function namesIn(variable: Field, attributes: readonly string[]): string[] {
  return attributes.flatMap((name) => textNamed(variable, name).split(/[\s:]+/)).filter(Boolean);
}

/** Whether `other` is a coordinate of `variable` without being named by it, or tells how to cut it into lists. */
function locates(other: Field, variable: Field): boolean {
  const { dimensions } = variable;
  if (dimensions.some(({ name }) => name === textNamed(other, "sample_dimension"))) return true;
  // A gathered array's list indexes these dimensions.
  if (namesIn(variable, ["compress"]).includes(other.name)) return true;
  if (
    dimensions.length === 0 ||
    other.dimensions.length > 1 ||
    !other.dimensions.every((axis) => dimensions.includes(axis))
  )
    return false;
  const implied = /^(forecast_(period|reference_time)|time|latitude|longitude)$/.test(
    textNamed(other, "standard_name"),
  );
  return (
    other.dimensions[0]?.name === other.name ||
    implied ||
    other.attributes.has("instance_dimension") ||
    /^degrees?_(east|north)$/.test(textNamed(other, "units"))
  );
}

/** The variables, and the tables and groups, that the patterns match. Each must match something. */
export function matching(
  root: Scope,
  globs: readonly string[],
  sites = sitesOf(root),
): { sites: Set<Site>; scopes: Set<Scope> } {
  const kept = new Set<Site>();
  const keptScopes = new Set<Scope>();
  for (const glob of globs) {
    const pattern = patternOf(glob);
    const found = sites.filter(({ path, variable }) => matches(pattern, path, variable.name));
    const scopes = scopesOf(root).filter(
      ([path, scope]) => scope !== root && matches(pattern, path.slice(0, -1)),
    );
    if (found.length + scopes.length === 0)
      throw notFound(
        "variable, table or group",
        glob,
        sites.map(({ path }) => readable(path).slice(1)),
      );
    for (const site of found) kept.add(site);
    for (const [, scope] of scopes) keptScopes.add(scope);
  }
  return { sites: kept, scopes: keptScopes };
}

export function select(root: Scope, globs: readonly string[]): void {
  if (globs.length === 0) throw new UsageError("select must list at least one name or pattern");
  const sites = sitesOf(root);
  const { sites: kept, scopes: keptScopes } = matching(root, globs, sites);
  // The set grows as it is walked, so that the bounds of a coordinate come along too.
  const slim = sites.filter(({ variable }) => variable.dimensions.length <= 1);
  for (const site of kept) {
    const { variable, path } = site;
    for (const table of lookupTablesOf(site, root))
      for (const column of sites) if (column.scope === table) kept.add(column);
    const names = namesIn(variable, NAMING_VARIABLES);
    const paths = names.map((name) => resolve(name, path));
    const inSight = (other: Site): boolean =>
      path.startsWith(other.path.slice(0, other.path.lastIndexOf("/") + 1));
    for (const other of names.length > 0 ? sites : slim) {
      const belongs = names.includes(other.variable.name) || locates(other.variable, variable);
      if ((belongs && inSight(other)) || paths.includes(other.path)) kept.add(other);
    }
  }
  const variables = new Set([...kept].map(({ variable }) => variable));
  const prune = (scope: Scope): boolean => {
    scope.variables = scope.variables.filter((variable) => variables.has(variable));
    scope.children = scope.children.filter(prune);
    return scope.variables.length + scope.children.length > 0 || keptScopes.has(scope);
  };
  prune(root);
  const dropped = sites.filter((site) => !kept.has(site));
  dropKeywords(root, dropped);
  // The columns that stay are read with all their rows.
  markPartial(dropped.filter(({ scope }) => !scope.rows));
  dropUnusedAxes(
    root,
    sites.flatMap(({ variable }) => variable.dimensions),
  );
}
