// For a target where a dimension of no length is an unlimited one.
import * as z from "zod/mini";
import { axesOf } from "../../draft.ts";
import type { Pass } from "../pass.ts";

/** A note is the path of a dimension that was not unlimited. */
export const emptyDimensions: Pass<string, undefined> = {
  name: "empty-dimensions",
  note: z.string(),

  lower(root, _rules, { report }) {
    return axesOf(root).flatMap(([path, axis]) => {
      if (axis.size > 0 || axis.unlimited) return [];
      axis.unlimited = true;
      report("changed", path, "the dimension is unlimited, being empty");
      return path;
    });
  },

  raise(root, paths) {
    const fixed = new Set(paths);
    for (const [path, axis] of axesOf(root)) if (fixed.has(path)) axis.unlimited = false;
  },
};
