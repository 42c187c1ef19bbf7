// For a target without unsigned types: the attribute that tells readers to take the same bits as unsigned.
import { textAttribute, textOf } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { variablePass } from "../variable-pass.ts";

export const unsigned = variablePass({
  name: "unsigned",
  /** What the attribute said before, if there was one. */
  note: z.object({ was: z.optional(z.string()) }),

  lower({ variable, path }, _rules: undefined, { report }) {
    const was = textOf(variable.attributes.get("_Unsigned"));
    if (!variable.type.kind.startsWith("uint") || was?.toLowerCase() === "true") return undefined;
    variable.attributes.set("_Unsigned", textAttribute("true"));
    report("changed", path, 'is stored as signed, with _Unsigned = "true"');
    return { was };
  },

  raise({ variable }, { was }) {
    if (!variable.type.kind.startsWith("uint")) return "it is no longer unsigned";
    if (was === undefined) variable.attributes.delete("_Unsigned");
    else variable.attributes.set("_Unsigned", textAttribute(was));
    return undefined;
  },
});
