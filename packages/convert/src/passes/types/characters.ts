// A character array becomes fixed-width text, with its last dimension as the width.
import { joinElements, splitElements } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { variablePass, Workshop } from "../pass.ts";

export const characters = variablePass({
  name: "characters",
  /** The name of the dimension that was absorbed, if one was. */
  note: z.object({ length: z.optional(z.string()) }),

  lower({ variable, scope, path }, _rules: undefined, { report }) {
    if (variable.type.kind !== "char") return undefined;
    // One character per record or row is a column of one-letter strings, not a string that grows.
    const last = variable.dimensions.at(-1);
    const length = last?.unlimited || last === scope.rows ? undefined : last;
    variable.type = { kind: "text", width: length?.size ?? 1 };
    if (length) {
      variable.dimensions = variable.dimensions.slice(0, -1);
      variable.reader = joinElements(variable.reader, [length.size]);
    }
    report("changed", path, "its characters are strings");
    return { length: length?.name };
  },

  raise({ variable, scope }, { length }) {
    const { type } = variable;
    if (type.kind !== "text" || type.width === undefined) return "it is no longer fixed-width text";
    const { width } = type;
    variable.type = { kind: "char" };
    if (length === undefined && width === 1) return undefined;
    const declared = scope.dimensions.find((axis) => axis.name === length && axis.size === width);
    variable.dimensions = [
      ...variable.dimensions,
      declared ?? new Workshop().axis(scope, `${variable.name}_strlen`, width),
    ];
    variable.reader = splitElements(variable.reader, variable.type, [width]);
    return undefined;
  },
});
