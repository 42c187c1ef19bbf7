import { type Dataset, inFile, type Warning } from "@sciconv/model/internal";
import type { ViewOptions } from "../columns.ts";
import { isWithin } from "../find.ts";
import { type Choice, type Chosen, choose } from "./choose.ts";
import { dumpCsv } from "./csv.ts";
import { dumpJson } from "./json.ts";
import { dumpText } from "./text.ts";

const WRITERS = { text: dumpText, csv: dumpCsv, json: dumpJson };

/** Smaller pieces are joined, so that a file of many small variables takes few writes. */
const PIECE_LENGTH = 1 << 14;

export interface DumpOptions extends Choice, ViewOptions {
  /** Default: `text`. */
  readonly format?: keyof typeof WRITERS;
}

/** What is odd about the chosen values, and damage elsewhere in the file. */
function warningsOf({ warnings, refused }: Dataset, { path, items }: Chosen): Warning[] {
  const concerns = (other: string): boolean => isWithin(other, path) || isWithin(path, other);
  const faults = refused.filter(({ path: other, error }) => error.code === "damaged" || concerns(other));
  return [
    ...faults.map(({ path: other, error }) => ({ path: other, message: error.reason })),
    ...warnings.filter((warning) => concerns(warning.path)),
    ...(items.length === 0 ? [{ path, message: "it holds no values" }] : []),
  ];
}

/**
 * The values of a dataset as text, CSV or JSON, piece by piece. Nothing is read ahead of what is taken.
 * If a part of what was asked for cannot be read, the rest is given, and then its error is thrown.
 */
export async function* dump(dataset: Dataset, options: DumpOptions = {}): AsyncGenerator<string> {
  try {
    const chosen = choose(dataset, options);
    const [refusal] = chosen.refused;
    if (refusal && chosen.items.length === 0) throw refusal.error;
    let pending = "";
    for await (const text of WRITERS[options.format ?? "text"](chosen, options)) {
      pending += text;
      if (pending.length < PIECE_LENGTH) continue;
      yield pending;
      pending = "";
    }
    if (pending) yield pending;
    if (refusal) throw refusal.error;
    for (const warning of warningsOf(dataset, chosen)) options.onWarning?.(warning);
  } catch (error) {
    throw inFile(error, dataset.file);
  }
}
