// Finds what a path names, whatever its kind.
import {
  type Dataset,
  type Group,
  inFile,
  notFound,
  type Refusal,
  type Table,
  UsageError,
  type Variable,
} from "@sciconv/model/internal";
import { type Coordinates, coordinatesAmong } from "./sheet.ts";

interface Placed {
  /** Such as `/EVENTS/TIME`. The root's is empty. */
  readonly path: string;
  /** The coordinate variables of each group around it, the nearest first. */
  readonly around: readonly Coordinates[];
  /** Those groups. */
  readonly groups: readonly Group[];
}

export type FoundVariable = Placed & { readonly variable: Variable; readonly columnOf?: Table };
export type FoundTable = Placed & { readonly table: Table };
type FoundGroup = Placed & { readonly group: Group };
export type Found = FoundVariable | FoundTable | FoundGroup;

/** The variables and tables in a group and below it, and with `everything` the columns and groups too. */
export function contentsOf(dataset: Dataset, top: FoundGroup, everything = false): Generator<Found> {
  const unreadable = new Set(faultsOf(dataset).map(({ path }) => path));
  function* walk({ group, path, around: outer, groups: parents }: FoundGroup): Generator<Found> {
    const readable = group.variables.filter(({ name }) => !unreadable.has(`${path}/${name}`));
    const within = { around: [coordinatesAmong(readable), ...outer], groups: [group, ...parents] };
    for (const variable of group.variables) yield { path: `${path}/${variable.name}`, ...within, variable };
    for (const table of group.tables) {
      const own = `${path}/${table.name}`;
      yield { path: own, ...within, table };
      for (const variable of everything ? table.columns : [])
        yield { path: `${own}/${variable.name}`, ...within, variable, columnOf: table };
    }
    for (const child of group.groups) {
      const found = { path: `${path}/${child.name}`, ...within, group: child };
      if (everything) yield found;
      yield* walk(found);
    }
  }
  return walk(top);
}

/** Its refusals, but for values that are only rounded to float64, which can still be shown. */
export function faultsOf({ refused }: Dataset): Refusal[] {
  return refused.filter(({ error }) => error.code !== "loss");
}

/** Whether `path` is `outer`, or lies inside it. */
export function isWithin(path: string, outer: string): boolean {
  return outer === "/" || `${path}/`.startsWith(`${outer}/`);
}

/**
 * A name alone will do if only one object has it. Throws a UsageError that suggests the nearest name, or why the
 * object could not be listed.
 */
export function find(dataset: Dataset, wanted: string): Found {
  const root = { path: "", around: [], groups: [], group: dataset };
  const path = wanted.replace(/^\/?/, "/");
  if (path === "/") return root;
  const [known, namesakes]: [string[], Found[]] = [[], []];
  for (const found of contentsOf(dataset, root, true)) {
    if (found.path === path || found.path === `/${wanted}` || `${found.path}/` === path) return found;
    known.push(found.path.slice(1));
    if (!wanted.includes("/") && found.path.endsWith(path)) namesakes.push(found);
  }
  const link = dataset.links?.find((it) => !it.followed && isWithin(path, it.path));
  if (link) {
    const why =
      dataset.warnings.find((it) => it.path === link.path)?.message ?? `it is a link to ${link.target}`;
    throw new UsageError(why, { file: dataset.file, place: link.path });
  }
  const refusal = dataset.refused.find((it) => it.path !== "/" && isWithin(path, it.path));
  if (!refusal && namesakes.length === 1) return namesakes[0];
  throw inFile(refusal?.error ?? notFound("variable, table or group", wanted, known), dataset.file);
}
