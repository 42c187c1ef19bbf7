// Moves attributes that a variable cannot have in the target up to its table or group, under its name.
import { Namespace } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { inOrder, type Site } from "../../draft.ts";
import { variablePass } from "../pass.ts";

export const hoist = variablePass({
  name: "hoist",
  /** The variable's attributes in order: a name, or a name and what it is called in the scope. */
  note: z.array(z.union([z.string(), z.tuple([z.string(), z.string()])])),

  lower(site, rules: { stays(site: Site, name: string): boolean }) {
    const { variable, scope } = site;
    const all = [...variable.attributes];
    const moving = new Set(all.flatMap(([name]) => (rules.stays(site, name) ? [] : name)));
    if (moving.size === 0) return undefined;
    return all.map(([name, attribute]): string | [string, string] => {
      if (!moving.has(name)) return name;
      const wanted = `${variable.name} ${name}`;
      const given = scope.attributes.has(wanted)
        ? new Namespace(scope.attributes.keys()).claim(wanted)
        : wanted;
      scope.attributes.set(given, attribute);
      variable.attributes.delete(name);
      return [name, given];
    });
  },

  raise({ variable, scope }, entries) {
    for (const [name, given] of entries.filter((entry) => typeof entry !== "string")) {
      const attribute = scope.attributes.get(given);
      if (!attribute || variable.attributes.has(name)) continue;
      variable.attributes.set(name, attribute);
      scope.attributes.delete(given);
    }
    const order = entries.map((entry) => (typeof entry === "string" ? entry : entry[0]));
    variable.attributes = new Map(inOrder([...variable.attributes], order, ([name]) => name));
    return undefined;
  },
});
