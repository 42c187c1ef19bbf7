// A packed variable's valid range and missing_value are stored numbers. In a target that does not know them,
// a tool may unpack the data (astropy does, on saving) and leave them behind, to mask the wrong values.
import { isInteger, Namespace, VALUE_ATTRIBUTES } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { renameAttributes } from "../../attributes.ts";
import type { Field, Site } from "../../draft.ts";
import { numericKindOf } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";

function isPacked({ attributes }: Field): boolean {
  return attributes.has("scale_factor") || attributes.has("add_offset");
}

/** Limits given as floats on packed integers are physical already. */
function limitsOf(variable: Field, integers: boolean): string[] {
  return VALUE_ATTRIBUTES.filter((name) => {
    const kind = variable.attributes.get(name)?.type.kind;
    return (
      name !== "_FillValue" &&
      kind !== undefined &&
      (name === "missing_value" || !integers || isInteger(kind))
    );
  });
}

export const storedLimits = variablePass({
  name: "stored-limits",
  note: z.object({ integers: z.boolean() }),

  lower(site, rules: { exempt(site: Site): boolean }) {
    if (rules.exempt(site)) return undefined;
    const { variable } = site;
    const integers = isInteger(numericKindOf(variable) ?? "");
    return isPacked(variable) && limitsOf(variable, integers).length > 0 ? { integers } : undefined;
  },

  raise({ variable, path }, { integers }, { report }) {
    if (isPacked(variable) || isInteger(numericKindOf(variable) ?? "")) return undefined;
    const taken = new Namespace(variable.attributes.keys());
    const renamed = new Map(
      limitsOf(variable, integers).map((name) => [name, taken.claim(`packed_${name}`)]),
    );
    renameAttributes(variable, renamed);
    for (const [name, to] of renamed)
      report("warning", path, `it has been unpacked, so its ${name} no longer applies and is kept as ${to}`);
    return undefined;
  },
});
