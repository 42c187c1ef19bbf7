// Without a _FillValue, netCDF readers mask a default one. Data that holds it as an ordinary value gets a
// _FillValue that it does not hold, or a wider type if it holds them all.

import {
  asFixed,
  type Batch,
  type Block,
  encodeNumbers,
  findWords,
  isInteger,
  NUMERIC_KINDS,
  NUMERIC_SIZE,
  type NumericKind,
  numericAttribute,
  packed,
  type Scalar,
  unusedValue,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type Field, forgetDefaultFill } from "../../draft.ts";
import { names, rarely } from "../pass.ts";
import { applyCast, fillOf, numericKindOf, undoCast, widerKind } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";

const note = z.union([
  /** The _FillValue that was added. */
  z.string(),
  z.object({ kind: z.enum(NUMERIC_KINDS), attributes: names }),
]);

interface Rules {
  /** The value that readers would mask, or undefined if that is what the variable means by it. */
  defaultFill(variable: Field, kind: NumericKind): Scalar | undefined;
}

export function holds(block: Block, kind: NumericKind, value: Scalar, batch: Batch): boolean {
  let found = false;
  findWords(packed(block, batch), encodeNumbers(kind, [value], asFixed(block).order), () => {
    found = true;
    return false;
  });
  return found;
}

export const defaultFill = variablePass({
  name: "default-fill",
  note,

  async lower({ variable, path }, rules: Rules, context) {
    const { survey, report } = context;
    const kind = numericKindOf(variable);
    const masked =
      kind && !variable.attributes.has("_FillValue") ? rules.defaultFill(variable, kind) : undefined;
    if (!kind || masked === undefined) return undefined;
    if (!isInteger(kind)) {
      // NaN means "missing" in every other format, so this costs no value and needs no scan.
      variable.attributes.set("_FillValue", numericAttribute(kind, [Number.NaN]));
      return "NaN";
    }
    if (!(await rarely(variable, (block, batch) => holds(block, kind, masked, batch), context)))
      return undefined;
    const unused = await unusedValue(variable, kind, survey);
    if (unused !== undefined) {
      variable.attributes.set("_FillValue", numericAttribute(kind, [unused]));
      report("changed", path, `has the unused _FillValue ${unused}, so that readers do not mask ${masked}`);
      return String(unused);
    }
    const wider = NUMERIC_SIZE[kind] === 4 ? "float64" : widerKind(kind);
    if (!wider) {
      report(
        "warning",
        path,
        `it holds ${masked}, which readers will mask, and no value is free to stop them`,
      );
      return undefined;
    }
    report("changed", path, `is stored as ${wider}, so that readers do not mask ${masked}`);
    return { kind, attributes: applyCast(variable, kind, { kind: wider }) };
  },

  async raise({ variable }, added, { survey }) {
    if (typeof added !== "string") return undoCast(variable, { kind: added.kind }, added.attributes, survey);
    const kind = numericKindOf(variable);
    const fill = fillOf(variable);
    if (!kind || fill === undefined || String(fill) !== added) return undefined;
    // If an edit has since masked values with it, it is a real fill value now.
    if (isInteger(kind) && (await survey.some(variable, (block, batch) => holds(block, kind, fill, batch))))
      return undefined;
    variable.attributes.delete("_FillValue");
    forgetDefaultFill(variable);
    return undefined;
  },
});
