// Lists whose entries belong to the positions that another list names become a grid of rows by positions.
// Only radar records have such lists, so the work is loaded when it is needed.
import type { Pass } from "../pass.ts";
import type { ScatterRules } from "./lower.ts";
import { note, type ScatterNote } from "./note.ts";

export const scatter: Pass<ScatterNote, ScatterRules> = {
  name: "scatter",
  note,
  lower: async (root, rules, context) => (await import("./lower.ts")).scatterLists(root, rules, context),
  raise: async (root, [noted], context) => (await import("./gather.ts")).gatherLists(root, noted, context),
};
