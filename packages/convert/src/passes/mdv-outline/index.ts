// MDV holds fields, and gives them names, dimensions and coordinates of its own. This pass notes the dataset's own
// outline, attributes included, and has every other variable travel as a chunk of bytes.
import type { Pass } from "../pass.ts";
import type { Rules } from "./lower.ts";
import { type Note, note } from "./note.ts";

/** Both ways need the MDV package, which the list of every pass must not load. */
export const mdvOutline: Pass<Note, Rules> = {
  name: "mdv-outline",
  note,
  lower: async (root, rules, context) => (await import("./lower.ts")).noteOutline(root, rules, context),
  raise: async (root, notes, context) => (await import("./restore.ts")).restoreOutline(root, notes, context),
};
