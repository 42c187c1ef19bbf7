// Makes the names of attributes legal and unique.
import * as z from "zod/mini";
import { nameAsFound, renameAttributes } from "../../attributes.ts";
import { byPath, type Owner, ownersOf } from "../../draft.ts";
import type { Pass } from "../pass.ts";
import { assignNames } from "../structure/names.ts";

/** An owner's path, and each new name with the old one. An old name alone changed at most its case. */
const note = z.tuple([z.string(), z.array(z.union([z.string(), z.tuple([z.string(), z.string()])]))]);

interface Rules {
  readonly ignoresCase: boolean;
  /** The root's attribute for residue. */
  readonly reserved: string;
  /** The nearest legal name, or undefined to keep the name whatever else is called so. */
  legal(owner: Owner, name: string): string | undefined;
}

export const attributeNames: Pass<z.infer<typeof note>, Rules> = {
  name: "attribute-names",
  note,

  lower(root, rules, { report, label }) {
    return ownersOf(root).flatMap((owner): z.infer<typeof note>[] => {
      const { node, path } = owner;
      const items = [...node.attributes.keys()].map((name) => ({ name, wanted: rules.legal(owner, name) }));
      const given = assignNames(items, rules.ignoresCase, node === root ? [rules.reserved] : []);
      const renamed = new Map(
        items.flatMap(({ name }, index) => (given[index] === name ? [] : [[name, given[index]] as const])),
      );
      if (renamed.size > 0) renameAttributes(node, renamed);
      for (const [name, to] of renamed) {
        const recognisable = to.toUpperCase().endsWith(name.toUpperCase());
        report(
          recognisable ? "changed" : "warning",
          path,
          `its attribute ${name} is named ${to} in ${label}`,
        );
      }
      // Where case does not count, other tools change it: CFITSIO puts HIERARCH names in capitals as it copies.
      const entries = items.flatMap(({ name, wanted }, index): z.infer<typeof note>[1] => {
        const to = given[index];
        if (to !== name && to !== name.toUpperCase()) return [[to, name]];
        return rules.ignoresCase && wanted !== undefined && name !== name.toUpperCase() ? [name] : [];
      });
      return entries.length > 0 ? [[path, entries]] : [];
    });
  },

  raise(root, notes) {
    const owners = byPath(ownersOf(root));
    for (const [path, entries] of notes) {
      const node = owners.get(path)?.node;
      if (!node) continue;
      const back = new Map(
        entries.map((entry) => {
          const [to, name] = typeof entry === "string" ? [entry, entry] : entry;
          return [nameAsFound(node, to), name];
        }),
      );
      // An attribute added since may have taken an old name. Both are kept.
      const present = [...node.attributes.keys()];
      const given = assignNames(
        present.map((name) => ({ name, wanted: back.get(name) })),
        false,
      );
      renameAttributes(node, new Map(present.map((name, index) => [name, given[index]])));
    }
  },
};
