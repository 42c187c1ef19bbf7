// What a path, patterns and slices ask for.
import {
  checkClaims,
  type Dataset,
  type Dimension,
  notFound,
  patternOf,
  type Refusal,
  type Span,
  spanOf,
  UsageError,
  type Variable,
} from "@sciconv/model/internal";
import {
  contentsOf,
  type Found,
  type FoundTable,
  type FoundVariable,
  faultsOf,
  find,
  isWithin,
} from "../find.ts";
import type { Spans } from "../sheet.ts";

/** A variable, or some columns of a table. */
export type Item = (FoundVariable | FoundTable) & { readonly fields: readonly Variable[] };

export interface Choice {
  /** A variable, table, column or group. Default: the whole file. */
  readonly path?: string;
  /** Patterns for the names or paths of the columns and variables to keep. Columns come in their order. */
  readonly select?: readonly string[];
  /** Parts of dimensions, each by its name, as `convert` takes them. */
  readonly slice?: Readonly<Record<string, Parameters<typeof spanOf>[0]>>;
}

export interface Chosen {
  /** That of the object, or `/`. */
  readonly path: string;
  readonly isGroup: boolean;
  readonly items: readonly Item[];
  readonly spans: Spans;
  /** The parts of what was asked for that cannot be read. They are not among the items. */
  readonly refused: readonly Refusal[];
}

function itemsOf(dataset: Dataset, found: Found): Item[] {
  if ("group" in found) return [...contentsOf(dataset, found)].flatMap((it) => itemsOf(dataset, it));
  return [{ ...found, fields: "table" in found ? found.table.columns : [found.variable] }];
}

function pathOf(item: Item, field: Variable): string {
  return "table" in item ? `${item.path}/${field.name}` : item.path;
}

/** As for `convert`, a pattern may match the name, the path, or that of a table or group around it. */
function matches(pattern: RegExp, path: string): boolean {
  const parts = path.split("/").slice(1);
  return (
    pattern.test(parts.at(-1) ?? "") ||
    parts.some((_, last) => pattern.test(parts.slice(0, last + 1).join("/")))
  );
}

function selected(items: readonly Item[], globs: readonly string[], refused: readonly Refusal[]): Item[] {
  const kept = items.map(() => new Set<Variable>());
  for (const glob of globs) {
    const pattern = patternOf(glob);
    const found = items.map((item) =>
      item.fields.filter((field) => pattern.test(field.name) || matches(pattern, pathOf(item, field))),
    );
    if (found.every(({ length }) => length === 0) && !refused.some(({ path }) => matches(pattern, path))) {
      const known = items.flatMap((item) => item.fields.map((field) => pathOf(item, field).slice(1)));
      throw notFound("variable or column", glob, known);
    }
    for (const [index, fields] of found.entries()) for (const field of fields) kept[index].add(field);
  }
  return items.flatMap((item, index) => (kept[index].size > 0 ? { ...item, fields: [...kept[index]] } : []));
}

/** Each dimension of the items, with its own name first and then the others that it answers to. */
function dimensionNames(items: readonly Item[]): Map<Dimension, string[]> {
  const names = new Map<Dimension, string[]>();
  for (const item of items) {
    for (const field of item.fields) {
      const scope = pathOf(item, field).slice(1, -field.name.length || undefined);
      const isColumn = "table" in item || item.columnOf !== undefined;
      for (const [axis, dimension] of field.dimensions.entries()) {
        const own = isColumn && axis === 0 ? [dimension.name, "row"] : [dimension.name];
        names.set(dimension, [
          ...new Set([...(names.get(dimension) ?? []), ...own, ...own.map((it) => scope + it)]),
        ]);
      }
    }
  }
  return names;
}

function spansOf(items: readonly Item[], slices: NonNullable<Choice["slice"]>): Spans {
  const spans = new Map<Dimension, Span>();
  const names = Object.keys(slices).length > 0 ? [...dimensionNames(items)] : [];
  for (const [key, slice] of Object.entries(slices)) {
    const found = names.flatMap(([dimension, own]) =>
      own.includes(key.replace(/^\//, "")) ? dimension : [],
    );
    if (found.length === 0) throw notFound("dimension", key, [...new Set(names.map(([, [name]]) => name))]);
    // Of several tables, one that is too short for the slice just has no rows in it.
    const longest = found.reduce((best, dimension) => (dimension.size > best.size ? dimension : best));
    for (const dimension of found) {
      if (spans.has(dimension))
        throw new UsageError("it is sliced twice", { place: `dimension ${dimension.name}` });
      try {
        spans.set(dimension, spanOf(slice, dimension));
      } catch (error) {
        if (dimension === longest) throw error;
        spans.set(dimension, { start: 0, count: 0, step: 1 });
      }
    }
  }
  return spans;
}

export function choose(dataset: Dataset, { path: wanted = "/", select, slice = {} }: Choice): Chosen {
  const found = find(dataset, wanted);
  const path = found.path || "/";
  const all = itemsOf(dataset, found);
  const faults = faultsOf(dataset);
  const asked = select ? selected(all, select, faults) : all;
  const spans = spansOf(asked, slice);
  const patterns = select?.map(patternOf);
  const refused = new Set(
    faults.filter(
      (it) => isWithin(it.path, path) && (patterns?.some((pattern) => matches(pattern, it.path)) ?? true),
    ),
  );
  const items = asked.filter((item) => {
    const own = faults.filter((it) => isWithin(item.path, it.path));
    // The damage may lie outside a slice, and reading will tell.
    const isSliced = item.fields.some(({ dimensions }) =>
      dimensions.some((dimension) => spans.has(dimension)),
    );
    let isReadable = true;
    for (const refusal of own) {
      const isPartial = refusal.skipped || refusal.path === "/";
      if (!isPartial && isSliced && refusal.error.code === "damaged") refused.delete(refusal);
      else {
        refused.add(refusal);
        isReadable &&= isPartial;
      }
    }
    return isReadable;
  });
  const sliced = (field: Variable): Variable => ({
    ...field,
    dimensions: field.dimensions.map((it) => ({ ...it, size: spans.get(it)?.count ?? it.size })),
  });
  checkClaims(
    dataset.guard,
    items.flatMap(({ fields }) => fields.map(sliced)),
  );
  return { path, isGroup: "group" in found, items, spans, refused: [...refused] };
}
