// For a target that takes the blanks at the end of a string for padding: remembers the text in which they are not.
import { packed } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { rarely } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";
import { BLANK } from "./cells.ts";

function someEndInBlank(cells: Uint8Array, width: number): boolean {
  for (let at = cells.indexOf(BLANK); at >= 0; at = cells.indexOf(BLANK, at + 1))
    if ((at + 1) % width === 0 || cells[at + 1] === 0) return true;
  return false;
}

export const trailingBlanks = variablePass({
  name: "trailing-blanks",
  note: z.literal(true),

  async lower({ variable, path }, _rules: undefined, context): Promise<true | undefined> {
    const { type } = variable;
    if (type.kind !== "text" || !type.width || type.padding) return undefined;
    const { width } = type;
    if (!(await rarely(variable, (block, batch) => someEndInBlank(packed(block, batch), width), context)))
      return undefined;
    context.report(
      "changed",
      path,
      `its strings end in blanks, which ${context.label} readers take for padding`,
    );
    return true;
  },

  raise({ variable }) {
    const { type } = variable;
    if (type.kind === "text") variable.type = { kind: "text", width: type.width };
    return undefined;
  },
});
