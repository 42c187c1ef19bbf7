// For a target in which every variable has a missing value, and an ordinary number at that. Integers without one
// get a value that they do not hold. In floats, such a value takes the place of NaN.
import {
  blockOfNumbers,
  isInteger,
  mapElements,
  missingMarkers,
  numbersOf,
  numericAttribute,
  type Scalar,
  type Surveyor,
  unusedValue,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field } from "../../draft.ts";
import { fillOf, numericKindOf } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";
import { holds } from "./default-fill.ts";

const note = z.object({
  /** The _FillValue that was given. */
  marker: z.number(),
  /** It was NaN before, rather than absent. */
  nan: z.optional(z.literal(true)),
});

const FLOAT_MARKERS = [-9999, -(2 ** 100), -(2 ** 127)];

function replaceFloats(variable: Field, from: number, to: number): void {
  variable.reader = mapElements(variable.reader, (block, batch) => {
    const values = numbersOf(block, "float32", batch) as Float32Array;
    for (let index = 0; index < values.length; index++)
      if (Object.is(values[index], from)) values[index] = to;
    return blockOfNumbers("float32", values);
  });
}

async function unusedFloat(variable: Field, survey: Surveyor): Promise<Scalar | undefined> {
  for (const marker of FLOAT_MARKERS) {
    if (!(await survey.some(variable, (block, batch) => holds(block, "float32", marker, batch))))
      return marker;
  }
  return undefined;
}

export const spareMarker = variablePass({
  name: "spare-marker",
  note,

  async lower(
    { variable, path },
    rules: { applies(variable: Field): boolean },
    { survey, report },
  ): Promise<z.infer<typeof note> | undefined> {
    const kind = numericKindOf(variable);
    if (!kind || (kind !== "float32" && !isInteger(kind)) || !rules.applies(variable)) return undefined;
    if (
      missingMarkers(variable.attributes, isInteger(kind) ? kind : "float64").some(
        (stated) => !Number.isNaN(stated),
      )
    )
      return undefined;
    const unused = await (isInteger(kind)
      ? unusedValue(variable, kind, survey)
      : unusedFloat(variable, survey));
    if (unused === undefined) {
      report(
        "warning",
        path,
        `it holds every ${kind} value, so none can mean missing; some readers will mask one all the same`,
      );
      return undefined;
    }
    const nan = variable.attributes.has("_FillValue") || undefined;
    variable.attributes.set("_FillValue", numericAttribute(kind, [unused]));
    if (!isInteger(kind)) replaceFloats(variable, Number.NaN, Number(unused));
    report("changed", path, `its missing value is ${unused}, which it did not hold`);
    return { marker: Number(unused), nan };
  },

  async raise({ variable }, { marker, nan }, { survey }) {
    const kind = numericKindOf(variable);
    if (!kind || fillOf(variable) !== marker) return undefined;
    // If an edit has since masked integers with it, it is a real fill value now.
    if (isInteger(kind) && (await survey.some(variable, (block, batch) => holds(block, kind, marker, batch))))
      return undefined;
    if (kind === "float32") replaceFloats(variable, marker, Number.NaN);
    if (nan && kind === "float32")
      variable.attributes.set("_FillValue", numericAttribute(kind, [Number.NaN]));
    else variable.attributes.delete("_FillValue");
    return undefined;
  },
});
