// Steps that change nothing, but tell what the output will lack.
import { type Hdf5Variant, hasLists, keepsOrder, linksToRestore, rowType } from "@sciconv/hdf5/internal";
import { loadNotes } from "@sciconv/hdf5/outline";
import { ownersOf, readable, type Scope, scopesOf, toDataset } from "../../draft.ts";
import type { Step } from "../../passes/pass.ts";

/** What an HDF5 original had, and its notes carry through other formats, but h5wasm cannot write again. */
export function reportUnwritten(variant: Hdf5Variant, selected: Scope): Step {
  const paths = new Set(ownersOf(selected).map(({ path }) => readable(path)));
  return {
    name: "unwritten",
    async run(root, { signal, report }) {
      const notes = await loadNotes(root.origin, variant, signal);
      if (notes === null)
        report("warning", "/", "the residue's notes on the HDF5 original are damaged, and are ignored");
      const { links = [], traits = [], types = [] } = notes ?? {};
      const restored = new Set(
        links.length > 0 ? linksToRestore(toDataset(root, undefined), links, variant) : [],
      );
      for (const { path, target, file, followed } of links.filter(
        (link) => !restored.has(link) && (!link.followed || paths.has(link.path)),
      ))
        report(
          "lost",
          path,
          `its link to ${target}${file ? ` in ${file}` : ""} is ${followed ? "written as a copy" : "left out"}`,
        );
      for (const path of types) report("lost", path, "the named type is left out");
      for (const [path, trait] of traits.filter(([owner]) => paths.has(owner)))
        report("lost", path, `the output does not say that it ${trait}`);
      return [];
    },
  };
}

export const announceUncompressed: Step = {
  name: "announce-compression",
  run(root, { report }) {
    for (const [path, { rows, variables }] of scopesOf(root)) {
      if (rows && hasLists(rowType(variables)))
        report("warning", path, "is left uncompressed: filters cannot reach variable-length columns");
    }
    return [];
  },
};

export const announceUnordered: Step = {
  name: "announce-order",
  run(root, { report }) {
    for (const [path, { attributes, rows }] of scopesOf(root)) {
      // The residue and netCDF's own attributes are still to come.
      if (!rows && !keepsOrder(attributes, 8))
        report(
          "lost",
          path,
          `HDF5 cannot keep the order of ${attributes.size} attributes, so they and the group's members are listed by name`,
        );
    }
    return [];
  },
};
