// Booleans, bits and enums become integers, with their meanings in CF's flag attributes.

import {
  type Attribute,
  type DataType,
  exactly,
  type IntegerKind,
  isInteger,
  numericAttribute,
  packed,
  type Scalar,
  type Surveyor,
  textAttribute,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { addAttributes, removeAttributes } from "../../attributes.ts";
import type { Field } from "../../draft.ts";
import { names } from "../pass.ts";
import { variablePass } from "../variable-pass.ts";

/** An undefined boolean, as an int8 and as a byte. */
const UNDEFINED = -1;
const UNDEFINED_BYTE = 255;

export const storedLabels = z.array(z.tuple([z.string(), z.string().check(z.regex(/^-?\d{1,20}$/))]));

type StoredLabels = z.infer<typeof storedLabels>;

export function storeLabels(labels: ReadonlyMap<string, bigint>): StoredLabels {
  return [...labels].map(([label, value]) => [label, String(value)]);
}

/** The enum that noted labels make of `base`, if that is an integer type that holds them all. */
export function enumOver(base: string, labels: StoredLabels): DataType | undefined {
  const values = labels.map(([label, value]) => [label, BigInt(value)] as const);
  const fits = isInteger(base) && values.every(([, value]) => exactly(base, value) !== undefined);
  return fits ? { kind: "enum", base, labels: new Map(values) } : undefined;
}

/** The kinds that the target lacks, or a test of each boolean, bit or enum variable. */
type Rules = readonly string[] | ((variable: Field, survey: Surveyor) => Promise<boolean>);

const note = z.object({
  kind: z.enum(["boolean", "bit", "enum"]),
  labels: z.optional(storedLabels),
  added: names,
});

function flagAttributes(
  kind: IntegerKind,
  labels: readonly (readonly [string, Scalar])[],
): Record<string, Attribute> {
  return {
    flag_values: numericAttribute(
      kind,
      labels.map(([, value]) => value),
    ),
    flag_meanings: textAttribute(labels.map(([label]) => label.replace(/\s/g, "_")).join(" ")),
  };
}

export function hasUndefined(booleans: Field, survey: Surveyor): Promise<boolean> {
  return survey.some(booleans, (block, batch) => packed(block, batch).includes(UNDEFINED_BYTE));
}

export const flags = variablePass({
  name: "flags",
  note,

  async lower(
    { variable, path },
    lacking: Rules,
    { survey, report },
  ): Promise<z.infer<typeof note> | undefined> {
    const { type } = variable;
    if (type.kind !== "boolean" && type.kind !== "bit" && type.kind !== "enum") return undefined;
    if (!(typeof lacking === "function" ? await lacking(variable, survey) : lacking.includes(type.kind)))
      return undefined;
    if (type.kind === "enum") {
      variable.type = { kind: type.base };
      report("changed", path, "its labels are in flag_meanings");
      const added = addAttributes(variable, flagAttributes(type.base, [...type.labels]));
      return {
        kind: "enum",
        labels: storeLabels(type.labels),
        added,
      };
    }
    // A fill value makes xarray read the variable as floats, so there is one only if it is needed.
    const anyUndefined = type.kind === "boolean" && (await hasUndefined(variable, survey));
    variable.type = { kind: "int8" };
    report("changed", path, `its ${type.kind}s are bytes, 0 or 1`);
    const meanings =
      type.kind === "boolean"
        ? flagAttributes("int8", [
            ["false", 0],
            ["true", 1],
          ])
        : {};
    const _FillValue = anyUndefined ? numericAttribute("int8", [UNDEFINED]) : undefined;
    return {
      kind: type.kind === "bit" ? "bit" : "boolean",
      added: addAttributes(variable, { _FillValue, ...meanings }),
    };
  },

  async raise({ variable }, { kind, labels = [], added }, { survey }) {
    const visible = variable.type.kind;
    if (kind === "enum") {
      const type = enumOver(visible, labels);
      if (!type) return "it no longer has the type of its labels";
      variable.type = type;
    } else {
      const highest =
        kind === "boolean" && variable.attributes.get("_FillValue")?.value === UNDEFINED ? UNDEFINED_BYTE : 1;
      let fits = visible === "int8";
      if (fits) {
        await survey.elements(variable, (block, batch) => {
          const bytes = packed(block, batch);
          for (let at = 0; at < bytes.length && fits; at++) fits = bytes[at] <= 1 || bytes[at] === highest;
        });
      }
      if (!fits) return "it no longer holds only bytes that are 0 or 1";
      variable.type = { kind };
    }
    removeAttributes(variable, added);
    return undefined;
  },
});
