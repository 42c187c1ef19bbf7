import type { Dataset, Input } from "@sciconv/model";
import { hearErrors, isInputStream } from "@sciconv/model/internal";
import type { Comparison, DiffOptions } from "./types.ts";

/**
 * Compares the structure, attributes and values of two files or datasets, in any formats and in constant memory.
 * It rejects if a part of either cannot be read. A dataset that is passed in stays open.
 */
export async function diff(
  a: Input | Dataset,
  b: Input | Dataset,
  options: DiffOptions = {},
): Promise<Comparison> {
  for (const input of [a, b]) if (isInputStream(input)) hearErrors(input);
  // Loaded when called, so that no other call pays for it.
  return (await import("./compare.ts")).compare(a, b, options);
}
