// Replaces packed numbers by the physical values that `decode` gives for them.
import {
  blockOfNumbers,
  createVariable,
  decode,
  leafType,
  mapElements,
  type NumericKind,
  numbersOf,
  numericAttribute,
  packingOf,
  VALUE_ATTRIBUTES,
  withLeafType,
} from "@sciconv/model/internal";
import { type Field, forgetDefaultFill, type Site } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import { numericKindOf } from "../passes/types/cast.ts";

const OF_STORED_NUMBERS = ["scale_factor", "add_offset", "_Unsigned", ...VALUE_ATTRIBUTES];

/** It becomes float64, with NaN for values that are missing or outside the valid range. */
export function unpackVariable(variable: Field, kind: NumericKind): void {
  const packed = createVariable({ ...variable, type: { kind }, attributes: new Map(variable.attributes) });
  variable.type = withLeafType(variable.type, { kind: "float64" });
  variable.reader = mapElements(variable.reader, (block, batch) =>
    blockOfNumbers("float64", decode(packed, numbersOf(block, kind, batch)) as Float64Array),
  );
  forgetDefaultFill(variable);
  for (const name of OF_STORED_NUMBERS) variable.attributes.delete(name);
  variable.attributes.set("_FillValue", numericAttribute("float64", [Number.NaN]));
}

export function unpack(sites: Iterable<Site>, { report }: Context): void {
  for (const { variable, path } of sites) {
    if (!packingOf(variable.attributes).isPacked) continue;
    const kind = numericKindOf(variable);
    if (kind) unpackVariable(variable, kind);
    else report("warning", path, `is left packed, since its type is ${leafType(variable.type).kind}`);
  }
}
