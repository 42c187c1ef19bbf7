// Text of any length becomes text as wide as its longest string.

import {
  arrayOf,
  asList,
  blockOfNumbers,
  isInteger,
  lengthsOf,
  mapBlocks,
  textAttribute,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Scope } from "../../draft.ts";
import { variablePass } from "../variable-pass.ts";
import { paddedStrings, surveyStrings, trimmedStrings } from "./cells.ts";

interface Rules {
  holds(variable: Field, scope: Scope): boolean;
  /** It holds any strings that are UTF-8 without NULs. */
  readonly holdsPlain?: boolean;
}

export const textWidth = variablePass({
  name: "text-width",
  /** `lengths` is a variable, needed only where strings end in NULs that padding would hide. */
  note: z.object({ lengths: z.optional(z.string()) }),

  async lower({ variable, scope, path }, rules: Rules, { survey, make, report }) {
    const { type, reader, name } = variable;
    if (type.kind !== "text" || type.width !== undefined || rules.holds(variable, scope)) return undefined;
    const { longest, endsInNul, plain } = await surveyStrings(variable, survey);
    if (plain && rules.holdsPlain) return undefined;
    const width = Math.max(1, longest);
    variable.type = { ...type, width };
    variable.reader = paddedStrings(reader, width);
    report("changed", path, `its strings are padded to ${width} bytes`);
    if (!endsInNul) return {};
    const lengths: Field = {
      name: make.name(scope, `${name}_length`),
      type: { kind: "int32" },
      dimensions: variable.dimensions,
      attributes: new Map([["long_name", textAttribute(`stored length of each string of ${name}`)]]),
      reader: mapBlocks(reader, (block) =>
        blockOfNumbers("int32", arrayOf("int32", lengthsOf(asList(block).offsets))),
      ),
    };
    scope.variables.splice(scope.variables.indexOf(variable) + 1, 0, lengths);
    return { lengths: lengths.name };
  },

  raise(site, note, context) {
    const { variable, scope } = site;
    const { type, reader, dimensions } = variable;
    if (type.kind !== "text" || type.width === undefined) return "it is no longer text";
    const { width, ...unbounded } = type;
    const stated = note.lengths === undefined ? undefined : context.sibling(site, note.lengths);
    const kind = stated?.type.kind ?? "";
    const alike =
      stated?.dimensions.length === dimensions.length &&
      stated.dimensions.every((axis, at) => axis === dimensions[at]);
    const lengths = alike && isInteger(kind) ? { reader: stated.reader, kind } : undefined;
    if (lengths) scope.variables = scope.variables.filter((other) => other !== stated);
    variable.type = unbounded;
    variable.reader = trimmedStrings(reader, width, lengths);
    return undefined;
  },
});
