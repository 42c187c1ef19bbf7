// Carries the source format's own notes (card comments, padding) through a format that has no use for them.

import * as z from "zod/mini";
import { axesOf, byPath, ownersOf } from "../../draft.ts";
import { names, type Pass } from "../pass.ts";

const note = z.union([
  z.object({ path: z.string(), format: z.string(), notes: z.unknown() }),
  /** Paths of dimensions that had no name in the source. */
  z.object({ anonymous: names }),
]);

interface Rules {
  readonly format: string;
  /** For another format, members that replace those of its notes. An undefined one is not carried. */
  readonly overrides?: ReadonlyMap<string, object>;
}

export const origin: Pass<z.infer<typeof note>, Rules> = {
  name: "origin",
  note,

  async lower(root, { format, overrides }, { signal }) {
    if (root.origin?.format === format) return [];
    const notes: z.infer<typeof note>[] = [];
    for (const { node, path } of ownersOf(root)) {
      if (!node.origin || node.origin.format === format) continue;
      const [own, override] = [await node.origin.notes(signal), overrides?.get(node.origin.format)];
      notes.push({
        path,
        format: node.origin.format,
        notes: override ? Object.assign({}, own, override) : own,
      });
      node.origin = undefined;
    }
    return [...notes, { anonymous: axesOf(root).flatMap(([path, axis]) => (axis.anonymous ? path : [])) }];
  },

  raise(root, notes, context) {
    const owners = byPath(ownersOf(root));
    // How the carrier stored things no longer matters, and no longer matches the structure.
    for (const { node } of owners.values()) node.origin = undefined;
    for (const entry of notes) {
      if ("anonymous" in entry) {
        const anonymous = new Set(entry.anonymous);
        for (const [path, axis] of axesOf(root)) axis.anonymous ||= anonymous.has(path);
        continue;
      }
      const node = owners.get(entry.path)?.node;
      if (node) node.origin = { format: entry.format, notes: async () => entry.notes };
      else context.stale(entry.path, "it is gone or renamed");
    }
  },
};
