// Finds what a path names, whatever its kind.
import {
  type Dataset,
  type Group,
  inFile,
  notFound,
  type Table,
  type Variable,
} from "@sciconv/model/internal";

interface Placed {
  /** Such as `/EVENTS/TIME`. The root's is empty. */
  readonly path: string;
  /** The groups around it, the nearest first. */
  readonly around: readonly Group[];
}

export type FoundVariable = Placed & { readonly variable: Variable };
export type FoundTable = Placed & { readonly table: Table };
export type Found = FoundVariable | FoundTable | (Placed & { readonly group: Group });

/** The variables and tables in a group and below it, and with `everything` the columns and groups too. */
export function* contentsOf(
  group: Group,
  { path, around: outer }: Placed,
  everything = false,
): Generator<Found> {
  const around = [group, ...outer];
  for (const variable of group.variables) yield { path: `${path}/${variable.name}`, around, variable };
  for (const table of group.tables) {
    const own = `${path}/${table.name}`;
    yield { path: own, around, table };
    if (everything)
      for (const variable of table.columns) yield { path: `${own}/${variable.name}`, around, variable };
  }
  for (const child of group.groups) {
    const placed = { path: `${path}/${child.name}`, around };
    if (everything) yield { ...placed, group: child };
    yield* contentsOf(child, placed, everything);
  }
}

/** Whether `path` is `outer`, or lies inside it. */
export function isWithin(path: string, outer: string): boolean {
  return outer === "/" || `${path}/`.startsWith(`${outer}/`);
}

/** Throws a UsageError that suggests the nearest name, or why the object could not be listed. */
export function find(dataset: Dataset, wanted: string): Found {
  const root = { path: "", around: [] };
  const path = wanted.replace(/^\/?/, "/");
  if (path === "/") return { ...root, group: dataset };
  const known: string[] = [];
  for (const found of contentsOf(dataset, root, true)) {
    if (found.path === path || found.path === `/${wanted}` || `${found.path}/` === path) return found;
    known.push(found.path.slice(1));
  }
  const refusal = dataset.refused.find((it) => it.path !== "/" && isWithin(path, it.path));
  throw inFile(refusal?.error ?? notFound("variable, table or group", wanted, known), dataset.file);
}
