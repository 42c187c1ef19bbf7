import { type AttributeInit, buildAttributes, leafType, notFound } from "@sciconv/model/internal";
import { type Owner, ownersOf, readable, type Scope } from "../draft.ts";
import type { AttributeEdits } from "./options.ts";

/** A key is the path of a variable, table or group, or failing that a name wherever it occurs. `/` is the root. */
export function setAttributes(root: Scope, edits: AttributeEdits): void {
  const owners = ownersOf(root);
  const indexed = (keyOf: (owner: Owner) => string): Map<string, Owner[]> => {
    const index = new Map<string, Owner[]>();
    for (const owner of owners) {
      const alike = index.get(keyOf(owner)) ?? [];
      alike.push(owner);
      index.set(keyOf(owner), alike);
    }
    return index;
  };
  const byPath = indexed(({ path }) => readable(path).slice(1));
  const byName = indexed(({ node }) => node.name);
  for (const [key, wanted] of Object.entries(edits)) {
    const found = byPath.get(key.replace(/^\//, "")) ?? byName.get(key);
    if (!found)
      throw notFound(
        "variable, table or group",
        key,
        [...byPath.keys()].map((path) => path || "/"),
      );
    const given = Object.entries(wanted).filter(
      (entry): entry is [string, AttributeInit] => entry[1] !== undefined,
    );
    for (const { node, variable } of found) {
      const built = buildAttributes(Object.fromEntries(given), variable && leafType(variable.type));
      for (const name of Object.keys(wanted)) {
        const attribute = built.get(name);
        if (attribute) node.attributes.set(name, attribute);
        else node.attributes.delete(name);
      }
    }
  }
}
