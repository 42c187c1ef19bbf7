// Fixed-width text becomes a character array with a trailing length dimension.

import { joinElements, packed, splitElements, textAttribute } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { addAttributes, removeAttributes } from "../../attributes.ts";
import type { Field } from "../../draft.ts";
import { names, rarely } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { areUtf8, BLANK, repad, surveyCells } from "./cells.ts";

const note = z.object({
  padding: z.optional(z.literal("blank")),
  /** Padding blanks were turned into NULs, which is the padding that netCDF readers strip. */
  repadded: z.optional(z.literal(true)),
  added: names,
});

export const strings = variablePass({
  name: "strings",
  note,

  async lower({ variable, scope, path }, rules: { holds(variable: Field): boolean } | undefined, context) {
    const { survey, make, report } = context;
    const { type } = variable;
    if (type.kind !== "text" || type.width === undefined || rules?.holds(variable)) return undefined;
    const { width, padding } = type;
    const { hasNul, utf8 } = padding
      ? await surveyCells(variable, width, survey)
      : {
          hasNul: true,
          utf8: !(await rarely(variable, (block, batch) => !areUtf8(packed(block, batch), width), context)),
        };
    // With both kinds of padding in use, only the bytes as they are can tell which string had which.
    const repadded = padding && !hasNul ? (true as const) : undefined;
    variable.type = { kind: "char" };
    variable.dimensions = [...variable.dimensions, make.axis(scope, `${variable.name}_strlen`, width)];
    variable.reader = splitElements(
      repadded ? repad(variable.reader, width, BLANK, 0) : variable.reader,
      variable.type,
      [width],
    );
    if (!utf8) report("warning", path, "its text is not UTF-8; the bytes are kept");
    report("changed", path, "its strings are a character array");
    // With _Encoding, xarray and netCDF4-python give strings rather than bytes.
    return {
      padding,
      repadded,
      added: addAttributes(variable, { _Encoding: utf8 && width ? textAttribute("utf-8") : undefined }),
    };
  },

  raise({ variable }, { padding, repadded, added }, context) {
    const length = variable.dimensions.at(-1);
    if (variable.type.kind !== "char" || !length) return "it is no longer a character array";
    const reader = joinElements(variable.reader, [length.size]);
    variable.type = { kind: "text", width: length.size, ...(padding && { padding }) };
    variable.dimensions = variable.dimensions.slice(0, -1);
    variable.reader = repadded ? repad(reader, length.size, 0, BLANK) : reader;
    removeAttributes(variable, added);
    context.release(length);
    return undefined;
  },
});
