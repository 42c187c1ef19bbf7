import { checkLimits, type Dataset, type Input, inFile, Surveyor, UsageError } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { readable, type Scope, toDraft } from "../draft.ts";
import { checkDraft } from "../expansion.ts";
import { formatNamed } from "../formats/registry.ts";
import { lift } from "../lift.ts";
import { isDataset, open } from "../open.ts";
import { callback, check, flag, http, limits, signal } from "../option-checks.ts";
import type { Context } from "../passes/pass.ts";
import { matching, select, selectedRefusals } from "../transforms/select.ts";
import { attributeDifferences } from "./attributes.ts";
import { pairUp } from "./pairs.ts";
import { compareStructure } from "./structure.ts";
import type { Comparison, DiffOptions } from "./types.ts";
import { valueDifferences } from "./values.ts";

const DEFAULT_FIRST = 10;

const number = z.optional(z.number());
const schema = z.strictObject({
  tolerance: number,
  relativeTolerance: number,
  valuesOnly: flag,
  select: z.optional(z.array(z.string()).check(z.minLength(1))),
  residue: flag,
  first: z.optional(z.union([z.int(), z.literal(Number.POSITIVE_INFINITY)])),
  signal,
  limits,
  http,
  openExternal: callback,
});

type Warnings = Comparison["warnings"][number][];

interface Side {
  readonly input: "a" | "b";
  readonly dataset: Dataset;
  readonly root: Scope;
}

async function sideOf(
  input: Side["input"],
  dataset: Dataset,
  options: DiffOptions,
  warnings: Warnings,
): Promise<Side> {
  const context: Context = {
    signal: options.signal,
    survey: new Surveyor(options.signal),
    report: (_kind, path, message) => void warnings.push({ input, path: readable(path), message }),
  };
  try {
    // What cannot be read must not pass for equal.
    for (const { path, error } of selectedRefusals(dataset.refused, options.select)) {
      if (error.code !== "loss") throw error;
      context.report("warning", path, error.reason);
    }
    if (options.residue !== false) return { input, dataset, root: await lift(dataset, context) };
    const root = toDraft(dataset);
    const residue = formatNamed(dataset.format)?.residueName;
    if (residue !== undefined) root.attributes.delete(residue);
    return { input, dataset, root };
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}

/** A pattern that matches in one input only is a difference, not a mistake. */
function selectInBoth(roots: readonly Scope[], globs: readonly string[]): void {
  const finds = (root: Scope, glob: string): boolean => {
    try {
      return Boolean(matching(root, [glob]));
    } catch (error) {
      if (error instanceof UsageError) return false;
      throw error;
    }
  };
  const found = roots.map((root) => globs.filter((glob) => finds(root, glob)));
  matching(
    roots[0],
    globs.filter((glob) => !found.flat().includes(glob)),
  );
  for (const [at, root] of roots.entries()) {
    if (found[at].length > 0) select(root, found[at]);
    else Object.assign(root, { variables: [], children: [], dimensions: [] });
    // Global attributes were not asked for.
    root.attributes.clear();
  }
}

async function compareOpen(a: Dataset, b: Dataset, options: DiffOptions): Promise<Comparison> {
  const { first: limit = DEFAULT_FIRST, valuesOnly = false } = options;
  const warnings: Warnings = [];
  const sides = [await sideOf("a", a, options, warnings), await sideOf("b", b, options, warnings)];
  const [first, second] = sides.map(({ root }) => root);
  if (options.select) selectInBoth([first, second], options.select);
  for (const { dataset, root } of sides) {
    try {
      checkDraft(dataset.guard?.renewed(options.limits), root);
    } catch (error) {
      throw inFile(error, dataset.file);
    }
  }
  const pairs = pairUp(first, second);
  const { differences: structure, comparable } = compareStructure(pairs, valuesOnly);
  const all = [
    ...structure,
    ...(await valueDifferences(comparable, [a.file, b.file], { ...options, limit })),
    ...(valuesOnly ? [] : attributeDifferences(pairs)),
  ];
  const oddities = sides.flatMap(({ input, dataset }) =>
    dataset.warnings.map(({ path, message }) => ({ input, path, message })),
  );
  return {
    equal: all.length === 0,
    total: all.length,
    differences: all.slice(0, limit).map((it) => ({ ...it, path: readable(it.path) })),
    warnings: [...oddities, ...warnings],
  };
}

export async function compare(
  a: Input | Dataset,
  b: Input | Dataset,
  options: DiffOptions,
): Promise<Comparison> {
  check(schema, options);
  checkLimits(options.limits);
  for (const name of ["tolerance", "relativeTolerance", "first"] as const)
    if ((options[name] ?? 0) < 0) throw new UsageError(`the option ${name} cannot be negative`);
  const withOpen = async <T>(input: Input | Dataset, use: (dataset: Dataset) => Promise<T>): Promise<T> => {
    if (isDataset(input)) return use(input);
    const dataset = await open(input, {
      signal: options.signal,
      limits: options.limits,
      http: options.http,
      openExternal: options.openExternal,
    });
    return use(dataset).finally(() => dataset.close());
  };
  return withOpen(a, (first) => withOpen(b, (second) => compareOpen(first, second, options)));
}
