// The CF attributes whose text names other variables or dimensions.
import { segment } from "../draft.ts";

export const NAMING_VARIABLES: readonly string[] = [
  "coordinates",
  "bounds",
  "climatology",
  "grid_mapping",
  "ancillary_variables",
  "formula_terms",
  "cell_measures",
  "geometry",
  "node_coordinates",
  "node_count",
  "part_node_count",
  "interior_ring",
  "nodes",
];

export const NAMING_DIMENSIONS: readonly string[] = ["sample_dimension", "instance_dimension", "compress"];

/** The path that a reference such as `/grid/lat` or `../lat` stands for (CF 1.8, section 2.7). */
export function resolve(reference: string, from: string): string {
  const parts = reference.startsWith("/") ? [""] : from.split("/").slice(0, -1);
  for (const part of reference.split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(segment(part));
  }
  return parts.join("/");
}

/** What a reference leads to. A bare name is looked for beside `from`, and then in each group above. */
export function lookUp<T>(reference: string, from: string, known: ReadonlyMap<string, T>): T | undefined {
  const levels = reference.includes("/") ? 1 : from.split("/").length - 1;
  for (let up = 0; up < levels; up++) {
    const found = known.get(resolve("../".repeat(up) + reference, from));
    if (found) return found;
  }
  return undefined;
}
