// What netCDF classic and netCDF-4 have in common.

import {
  type Attribute,
  type Attributes,
  attributeBytes,
  attributeFromBytes,
  textOf,
  VALUE_ATTRIBUTES,
} from "./attribute.ts";
import { type IntegerKind, isInteger, type NumericKind, otherSign } from "./types.ts";
import type { Scalar } from "./values/numbers.ts";
import { encodeUtf8 } from "./values/text.ts";

export type NcType = Exclude<NumericKind, "float16"> | "char";

/** The reference library's values. The CDF-5 grammar is off by one for the 64-bit integers. */
export const DEFAULT_FILL: Readonly<Record<NcType, Scalar>> = {
  char: 0,
  int8: -127,
  uint8: 255,
  int16: -32767,
  uint16: 65535,
  int32: -2147483647,
  uint32: 4294967295,
  int64: -9223372036854775806n,
  uint64: 18446744073709551614n,
  float32: 15 * 2 ** 119,
  float64: 15 * 2 ** 119,
};

/** The `_Unsigned = "true"` convention: unsigned numbers stored under the signed type of the same size. */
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

/** NC_MAX_NAME is 256 bytes. Shortened names leave room for a suffix that makes them unique. */
const MAX_BYTES = 256;
const SHORTENED_BYTES = 240;

/** The nearest name that netCDF allows: the name itself if it is legal. */
export function legalName(name: string): string {
  if (/^\w[\w.+-]{0,255}$/.test(name)) return name;
  let legal = name
    .normalize("NFC")
    .replace(/[^ -.0-~\u0080-\ud7ff\ue000-\u{10ffff}]/gu, "_")
    .replace(/ +$/, "");
  if (!/^[\w\u0080-\u{10ffff}]/u.test(legal)) legal = `_${legal}`;
  if (encodeUtf8(legal).length <= MAX_BYTES) return legal;
  const characters = [...legal].slice(0, SHORTENED_BYTES);
  while (encodeUtf8(characters.join("")).length > SHORTENED_BYTES) characters.pop();
  return characters.join("").replace(/ +$/, "");
}

/** The attributes of a variable whose bits are read as `to` rather than `from`. */
export function withSign(attributes: Attributes, from: string, to: IntegerKind): Attributes {
  const retyped = ([name, attribute]: [string, Attribute]): [string, Attribute] => {
    const same =
      attribute.value === null ||
      attributeTypeAfter(name, attribute.type.kind, from, to) === attribute.type.kind;
    return [name, same ? attribute : { ...attribute, ...attributeFromBytes(to, attributeBytes(attribute)) }];
  };
  return new Map([...attributes].map(retyped));
}
