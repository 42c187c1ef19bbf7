// Rewrites attribute values of a type, shape or alphabet that the target lacks.
import type { Attribute } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { nameAsFound } from "../../attributes.ts";
import { byPath, type Owner, ownersOf } from "../../draft.ts";
import type { Pass } from "../pass.ts";
import { type Encoded, type Form, form, restore } from "./forms.ts";

const note = z.tuple([z.string(), z.array(z.tuple([z.string(), form]))]);

interface Rules {
  /** Undefined if the target holds the attribute as it is. */
  encode(owner: Owner, name: string, attribute: Attribute): Encoded | undefined;
}

export const attributeValues: Pass<z.infer<typeof note>, Rules> = {
  name: "attribute-values",
  note,

  lower(root, rules, { report }) {
    return ownersOf(root).flatMap((owner): z.infer<typeof note>[] => {
      const { node, path } = owner;
      const forms: [string, Form][] = [];
      for (const [name, attribute] of node.attributes) {
        const encoded = rules.encode(owner, name, attribute);
        if (!encoded || Object.values(encoded.form).every((value) => value === undefined)) continue;
        node.attributes.set(name, encoded.attribute);
        forms.push([name, encoded.form]);
        const how = encoded.form.escaped ? "text with backslash escapes" : encoded.attribute.type.kind;
        report("changed", path, `its attribute ${name} is written as ${how}`);
      }
      return forms.length ? [[path, forms]] : [];
    });
  },

  raise(root, notes) {
    const owners = byPath(ownersOf(root));
    for (const [path, forms] of notes) {
      const node = owners.get(path)?.node;
      if (!node) continue;
      for (const [written, noted] of forms) {
        const name = nameAsFound(node, written);
        const visible = node.attributes.get(name);
        if (visible) node.attributes.set(name, restore(visible, noted));
      }
    }
  },
};
