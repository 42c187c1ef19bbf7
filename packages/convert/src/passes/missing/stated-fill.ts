// For a target whose readers know nothing of netCDF's default fill: a variable that holds it gets it as _FillValue.
import {
  DEFAULT_FILL,
  markedUnsigned,
  NUMERIC_SIZE,
  numericAttribute,
  type Scalar,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field } from "../../draft.ts";
import { fillOf, numericKindOf } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";
import { holds } from "./default-fill.ts";

/** Bytes have too few values to spare one, so netCDF asks readers not to mask theirs. */
export function defaultFillOf(variable: Field): Scalar | undefined {
  const kind = numericKindOf(variable);
  if (!kind || kind === "float16" || NUMERIC_SIZE[kind] === 1) return undefined;
  return markedUnsigned(variable.attributes) ? undefined : DEFAULT_FILL[kind];
}

export const statedFill = variablePass({
  name: "stated-fill",
  note: z.literal(true),

  async lower(
    { variable, path },
    rules: { applies(variable: Field): boolean },
    { survey, report },
  ): Promise<true | undefined> {
    const [kind, fill] = [numericKindOf(variable), defaultFillOf(variable)];
    if (!kind || fill === undefined || !variable.defaultFillApplies) return undefined;
    if (variable.attributes.has("_FillValue") || !rules.applies(variable)) return undefined;
    if (!(await survey.some(variable, (block, batch) => holds(block, kind, fill, batch)))) return undefined;
    variable.attributes.set("_FillValue", numericAttribute(kind, [fill]));
    report("changed", path, `its missing value is netCDF's default fill, ${fill}`);
    return true;
  },

  raise({ variable }) {
    if (fillOf(variable) === defaultFillOf(variable)) variable.attributes.delete("_FillValue");
    return undefined;
  },
});
