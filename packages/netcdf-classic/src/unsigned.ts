// The `_Unsigned = "true"` convention: unsigned numbers stored under the signed type of the same size.
import { type Attributes, isInteger, otherSign, textOf, VALUE_ATTRIBUTES } from "@sciconv/model/internal";
import type { NcType } from "./nc-type.ts";

export function markedUnsigned(attributes: Attributes): boolean {
  return textOf(attributes.get("_Unsigned"))?.toLowerCase() === "true";
}

/** The other type that the same bits can be read as. */
export function reinterpreted(type: NcType): NcType {
  return isInteger(type) ? otherSign(type) : type;
}

/** Fill and valid range change signedness together with their variable, when it goes from `from` to `to`. */
export function attributeTypeAfter(name: string, type: string, from: string, to: NcType): string {
  return type === from && VALUE_ATTRIBUTES.includes(name) ? to : type;
}
