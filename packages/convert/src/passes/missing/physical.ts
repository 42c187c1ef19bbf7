// Where readers would not see a variable's attributes, packed and missing values would pass for plain numbers.
// So it is stored as the float64 values that they stand for, provided that the stored ones can be got back.

import {
  ARRAY_CLASS,
  blockOfNumbers,
  exactly,
  isBig,
  isInteger,
  mapElements,
  NUMERIC_KINDS,
  type NumericKind,
  numbersOf,
  packingOf,
  type Scalar,
  type Surveyor,
  VALUE_ATTRIBUTES,
  withLeafType,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { renameAttributes } from "../../attributes.ts";
import { type Field, forgetDefaultFill, type Site } from "../../draft.ts";
import { numericKindOf } from "../types/cast.ts";
import { variablePass } from "../variable-pass.ts";
import { holds } from "./default-fill.ts";
import { markersOf } from "./one-marker.ts";

/** These describe the stored numbers, so they are set aside with them. */
const SET_ASIDE = new Map(
  ["scale_factor", "add_offset", ...VALUE_ATTRIBUTES].map((name) => [
    name,
    `stored_${name.replace(/^_/, "")}`,
  ]),
);
const PUT_BACK = new Map([...SET_ASIDE].map(([name, aside]) => [aside, name]));

type Conversion = (value: Scalar) => Scalar | undefined;

interface Conversions {
  readonly isPacked: boolean;
  readonly markers: readonly Scalar[];
  readonly unpack: Conversion;
  readonly pack: Conversion;
}

function conversionsOf(variable: Field, kind: NumericKind): Conversions {
  const { scale, offset, isPacked } = packingOf(variable.attributes);
  const markers = markersOf(variable, kind);
  const nearest = isInteger(kind) ? Math.round : kind === "float32" ? Math.fround : Number;
  return {
    isPacked,
    markers,
    unpack: (value) => (markers.includes(value) ? Number.NaN : Number(value) * scale + offset),
    pack: (value) =>
      Number.isNaN(value) && markers.length > 0
        ? markers[0]
        : exactly(kind, nearest((Number(value) - offset) / scale)),
  };
}

/** Whether every value comes back from `there`. */
async function returns(
  variable: Field,
  kind: NumericKind,
  there: Conversion,
  back: Conversion,
  survey: Surveyor,
): Promise<boolean> {
  const strays = (value: Scalar): boolean => {
    const converted = there(value);
    const again = converted === undefined ? undefined : back(converted);
    return !(isInteger(kind) ? again === value : Object.is(again, value));
  };
  return !(await survey.some(variable, (block, batch) =>
    (numbersOf(block, kind, batch) as Float64Array).some(strays),
  ));
}

function convert(variable: Field, from: NumericKind, to: NumericKind, conversion: Conversion): void {
  variable.type = withLeafType(variable.type, { kind: to });
  forgetDefaultFill(variable);
  variable.reader = mapElements(variable.reader, (block, batch) => {
    const values = numbersOf(block, from, batch);
    const result = new ARRAY_CLASS[to](values.length);
    for (let index = 0; index < values.length; index++)
      result[index] = conversion(values[index]) ?? (isBig(to) ? 0n : 0);
    return blockOfNumbers(to, result);
  });
}

export const physical = variablePass({
  name: "physical",
  /** The type of the stored numbers. */
  note: z.enum(NUMERIC_KINDS),

  async lower(site, rules: { exempt(site: Site): boolean }, { survey, report }) {
    const { variable, path } = site;
    const kind = numericKindOf(variable);
    if (!kind || rules.exempt(site)) return undefined;
    const { isPacked, markers, unpack, pack } = conversionsOf(variable, kind);
    const isMissing = (): Promise<boolean> =>
      survey.some(variable, (block, batch) => markers.some((marker) => holds(block, kind, marker, batch)));
    // Floats can be NaN as they are.
    if (!isPacked && !(isInteger(kind) && markers.length > 0 && (await isMissing()))) return undefined;
    const clashes = [...PUT_BACK.keys()].some((name) => variable.attributes.has(name));
    if (clashes || !(await returns(variable, kind, unpack, pack, survey))) {
      report(
        "warning",
        path,
        "float64 cannot stand for its stored numbers exactly, so readers must apply its packing and missing values themselves",
      );
      return undefined;
    }
    convert(variable, kind, "float64", unpack);
    renameAttributes(variable, SET_ASIDE);
    report(
      "changed",
      path,
      `its values are ${isPacked ? "unpacked" : "stored"} as float64, with NaN for missing ones`,
    );
    return kind;
  },

  async raise({ variable }, kind, { survey }) {
    if (numericKindOf(variable) !== "float64") return "it no longer holds float64";
    if ([...SET_ASIDE.keys()].some((name) => variable.attributes.has(name)))
      return "it has new packing or missing values";
    const restored = { ...variable };
    renameAttributes(restored, PUT_BACK);
    const { unpack, pack } = conversionsOf(restored, kind);
    if (!(await returns(variable, "float64", pack, unpack, survey)))
      return `it now has values that its old packing in ${kind} cannot hold`;
    convert(variable, "float64", kind, pack);
    variable.attributes = restored.attributes;
    return undefined;
  },
});
