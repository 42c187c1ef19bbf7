// Moves attributes that a variable cannot have in the target up to its table or group, under its name.
import { Namespace } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { nameAsFound } from "../../attributes.ts";
import { type Field, inOrder, type Scope, type Site, sitesOf } from "../../draft.ts";
import type { Context } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";

const entry = z.union([z.string(), z.tuple([z.string(), z.optional(z.string())])]);

function usualName(variable: Field, name: string): string {
  return `${variable.name} ${name}`;
}

export const hoist = variablePass({
  name: "hoist",
  /** The variable's attributes in order. One that moved is in a list, with its new name if that is not the usual one. */
  note: z.array(entry),

  lower(site, rules: { stays(site: Site, name: string): boolean }) {
    const { variable, scope } = site;
    const all = [...variable.attributes];
    const moving = new Set(all.flatMap(([name]) => (rules.stays(site, name) ? [] : name)));
    if (moving.size === 0) return undefined;
    return all.map(([name, attribute]): z.infer<typeof entry> => {
      if (!moving.has(name)) return name;
      const wanted = usualName(variable, name);
      const given = scope.attributes.has(wanted)
        ? new Namespace(scope.attributes.keys()).claim(wanted)
        : wanted;
      scope.attributes.set(given, attribute);
      variable.attributes.delete(name);
      return given === wanted ? [name] : [name, given];
    });
  },

  raise({ variable, scope }, entries, { root }) {
    for (const [name, given = usualName(variable, name)] of entries.filter((it) => typeof it !== "string")) {
      // A table that shares the root's header, as FITS random groups do, has no attributes of its own.
      const { attributes } = scope.attributes.size === 0 ? root : scope;
      const attribute = attributes.get(given);
      if (!attribute || variable.attributes.has(name)) continue;
      variable.attributes.set(name, attribute);
      attributes.delete(given);
    }
    const order = entries.map((it) => (typeof it === "string" ? it : it[0]));
    variable.attributes = new Map(inOrder([...variable.attributes], order, ([name]) => name));
    return undefined;
  },
});

/** Attributes without which values are misread. */
const MEANINGFUL = ["calendar", "missing_value", "valid_min", "valid_max", "valid_range"];

/** A tool that rewrites only a table drops the residue, and leaves what was hoisted behind. */
export function reportStrays(root: Scope, { report }: Context): void {
  for (const { variable, scope, path } of sitesOf(root)) {
    for (const name of MEANINGFUL) {
      const stray = nameAsFound(scope, usualName(variable, name));
      if (scope.attributes.has(stray))
        report(
          "warning",
          path,
          `"${stray}" looks like its ${name}, but no residue says so, and it is not applied`,
        );
    }
  }
}
