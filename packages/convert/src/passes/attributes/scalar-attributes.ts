// For a target that keeps attributes among its variables: all move to the root, named `air:units` as in CDL.
import { Namespace } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { byName, sitesOf } from "../../draft.ts";
import type { Pass } from "../pass.ts";

/** A variable, or null for the root, and its attributes' names, each with the new one if that is not the usual. */
const note = z.tuple([
  z.nullable(z.string()),
  z.array(z.union([z.string(), z.tuple([z.string(), z.string()])])),
]);

interface Rules {
  /** The root's attribute for residue. */
  readonly reserved: string;
  legalName(name: string): string;
}

function usualName(owner: string | null, name: string): string {
  return owner === null ? name : `${owner}:${name}`;
}

/** The names of the variables must be unique in the whole dataset. */
export const scalarAttributes: Pass<z.infer<typeof note>, Rules> = {
  name: "scalar-attributes",
  note,

  lower(root, { reserved, legalName }) {
    const variables = sitesOf(root).map(({ variable }) => variable);
    const taken = new Namespace([reserved, ...variables.map(({ name }) => name)]);
    const all: typeof root.attributes = new Map();
    const notes = [root, ...variables].flatMap((node): z.infer<typeof note>[] => {
      const owner = node === root ? null : node.name;
      const entries = [...node.attributes].map(([name, attribute]): string | [string, string] => {
        const given = taken.claim(legalName(usualName(owner, name)));
        all.set(given, attribute);
        return given === usualName(owner, name) ? name : [name, given];
      });
      node.attributes = new Map();
      return entries.length > 0 ? [[owner, entries]] : [];
    });
    root.attributes = all;
    return notes;
  },

  raise(root, notes) {
    const variables = byName(sitesOf(root).map(({ variable }) => variable));
    const loose = root.attributes;
    root.attributes = new Map();
    for (const [owner, entries] of notes) {
      const node = owner === null ? root : variables.get(owner);
      for (const entry of node ? entries : []) {
        const [name, given] = typeof entry === "string" ? [entry, usualName(owner, entry)] : entry;
        const attribute = loose.get(given);
        if (attribute && loose.delete(given)) node?.attributes.set(name, attribute);
      }
    }
    // What is left was added by an edit.
    const taken = new Namespace(root.attributes.keys());
    for (const [given, attribute] of loose) {
      const colon = given.lastIndexOf(":");
      const variable = colon > 0 ? variables.get(given.slice(0, colon)) : undefined;
      if (variable) variable.attributes.set(given.slice(colon + 1), attribute);
      else root.attributes.set(taken.claim(given), attribute);
    }
  },
};
