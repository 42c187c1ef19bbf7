// For a target whose strings have any length: fixed-width text loses its padding, if that can be put back.
import * as z from "zod/mini";
import { size } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { BLANK, paddedStrings, repad, surveyCells, surveyStrings, trimmedStrings } from "./cells.ts";

/** Residue is not trusted to ask for wider cells than this. */
const MAX_WIDTH = 1 << 20;

const note = z.object({
  width: size.check(z.lte(MAX_WIDTH)),
  padding: z.optional(z.literal("blank")),
  /** The cells were filled up with blanks rather than NULs. */
  blanks: z.optional(z.literal(true)),
});

export const unpad = variablePass({
  name: "unpad",
  note,

  async lower(
    { variable, path },
    _rules: undefined,
    { survey, report },
  ): Promise<z.infer<typeof note> | undefined> {
    const { type, reader } = variable;
    if (type.kind !== "text" || !type.width || type.width > MAX_WIDTH) return undefined;
    const { width, padding } = type;
    const { hasNul, textAfterNul, utf8 } = await surveyCells(variable, width, survey);
    if (textAfterNul || !utf8) return undefined;
    const blanks = padding && !hasNul ? true : undefined;
    variable.type = { kind: "text" };
    variable.reader = trimmedStrings(blanks ? repad(reader, width, BLANK, 0) : reader, width);
    report("changed", path, "its strings are stored without padding");
    return { width, padding, blanks };
  },

  async raise({ variable }, { padding, blanks, ...noted }, { survey }) {
    const { type } = variable;
    if (type.kind !== "text" || type.width !== undefined) return "it no longer holds strings";
    const width = Math.max(1, noted.width, (await surveyStrings(variable, survey)).longest);
    const cells = paddedStrings(variable.reader, width);
    variable.type = { kind: "text", width, ...(padding && { padding }) };
    variable.reader = blanks ? repad(cells, width, 0, BLANK) : cells;
    return undefined;
  },
});
