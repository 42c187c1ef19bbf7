// A character array becomes fixed-width text, with its last dimension as the width.
import {
  asFixed,
  joinElements,
  mapElements,
  packed,
  packedBlock,
  packedCopy,
  type Surveyor,
  splitElements,
  textOf,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field } from "../../draft.ts";
import { variablePass, Workshop } from "../variable-pass.ts";

const BLANK = 32;

const note = z.object({
  /** The name of the dimension that was absorbed, if one was. */
  length: z.optional(z.string()),
  /** Blanks mark missing characters, and there were no NULs. Tools may swap the two at the end of a string. */
  blanks: z.optional(z.literal(true)),
});

async function isBlankFilled(variable: Field, survey: Surveyor): Promise<boolean> {
  if (textOf(variable.attributes.get("_FillValue")) !== " ") return false;
  return !(await survey.some(variable, (block, batch) => packed(block, batch).includes(0)));
}

export const characters = variablePass({
  name: "characters",
  note,

  async lower(
    { variable, scope, path },
    _rules: undefined,
    { report, survey },
  ): Promise<z.infer<typeof note> | undefined> {
    if (variable.type.kind !== "char") return undefined;
    const blanks = (await isBlankFilled(variable, survey)) || undefined;
    // One character per record or row is a column of one-letter strings, not a string that grows.
    const last = variable.dimensions.at(-1);
    const length = last?.unlimited || last === scope.rows ? undefined : last;
    variable.type = { kind: "text", width: length?.size ?? 1 };
    if (length) {
      variable.dimensions = variable.dimensions.slice(0, -1);
      variable.reader = joinElements(variable.reader, [length.size]);
    }
    report("changed", path, "its characters are strings");
    return { length: length?.name, blanks };
  },

  raise({ variable, scope }, { length, blanks }) {
    const { type } = variable;
    if (type.kind !== "text" || type.width === undefined) return "it is no longer fixed-width text";
    const { width } = type;
    if (blanks) {
      variable.reader = mapElements(variable.reader, (block, batch) =>
        packedBlock(
          packedCopy(block, batch).map((byte) => byte || BLANK),
          asFixed(block).order,
        ),
      );
    }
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
