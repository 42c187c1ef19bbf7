import { type ByteOrder, decodeNumbers, encodeNumbers } from "./blocks/block.ts";
import { type DataType, isNumeric, NUMERIC_KINDS, type NumericKind, wordKind } from "./types.ts";
import { arrayOf, exactly, formatNumber, type NumericArray, type Scalar } from "./values/numbers.ts";
import { decodeText, encodeUtf8, sameBytes, withoutTrailingNuls } from "./values/text.ts";
import type { Values } from "./values/values.ts";

/** One element is a plain value and any other number of them an array. `null` is a name with no value. */
export type AttributeValue = string | number | bigint | boolean | null | NumericArray | readonly string[];

/** A piece of metadata, such as a FITS keyword or a netCDF attribute. */
export interface Attribute {
  readonly type: DataType;
  readonly value: AttributeValue;
  /**
   * The stored bytes (big-endian), where `value` would not give them back: text that is not UTF-8 or
   * ends in NULs, or an unusual NaN. Writers use them only while they still spell `value`.
   */
  readonly bytes?: Uint8Array;
  /** Where `value` does not tell it: for several axes, and for a list of one that the file keeps apart from a scalar. */
  readonly shape?: readonly number[];
  /** For the compound, ragged and opaque types, whose `value` is the same as JSON text. */
  readonly values?: Values;
}

/** In the order of the file. */
export type Attributes = ReadonlyMap<string, Attribute>;

/** CF attributes that hold stored values, and so follow their variable's type. */
export const VALUE_ATTRIBUTES: readonly string[] = [
  "_FillValue",
  "missing_value",
  "valid_min",
  "valid_max",
  "valid_range",
];

// Shared, since a file may have a million attributes.
const TEXT: DataType = { kind: "text" };
const NUMERIC_TYPES = Object.fromEntries(NUMERIC_KINDS.map((kind) => [kind, { kind }]));

const STORED_ORDER: ByteOrder = "big";

export function textAttribute(value: string): Attribute {
  return { type: TEXT, value };
}

/** Those of the texts that say something. */
export function textAttributes(texts: Readonly<Record<string, string | undefined>>): Map<string, Attribute> {
  return new Map(
    Object.entries(texts).flatMap(([name, text]) => (text ? [[name, textAttribute(text)]] : [])),
  );
}

/** The values must fit `kind`. */
export function numericAttribute(kind: NumericKind, values: ArrayLike<Scalar>): Attribute {
  const array = arrayOf(kind, values);
  return { type: NUMERIC_TYPES[kind], value: array.length === 1 ? array[0] : array };
}

export function textOf(attribute: Attribute | undefined): string | undefined {
  return typeof attribute?.value === "string" ? attribute.value : undefined;
}

/** The value for people to read: numbers with their fewest digits, and text in quotes. */
export function attributeText({ type, value, values }: Attribute): string {
  if (values) return String(value);
  const number = (scalar: Scalar): string => formatNumber(wordKind(type), scalar);
  if (value === null) return "(no value)";
  if (typeof value === "number" || typeof value === "bigint") return number(value);
  return ArrayBuffer.isView(value)
    ? `[${Array.from<Scalar>(value).map(number).join(", ")}]`
    : JSON.stringify(value);
}

/** The numbers in a numeric attribute; none for any other. */
export function scalarsOf(attribute: Attribute | undefined): Scalar[] {
  if (!attribute || !isNumeric(attribute.type.kind)) return [];
  const { value } = attribute;
  if (typeof value === "number" || typeof value === "bigint") return [value];
  return ArrayBuffer.isView(value) ? Array.from<Scalar>(value) : [];
}

/** The same numbers in another type, or undefined if any would change. */
export function castAttribute(attribute: Attribute, kind: NumericKind): Attribute | undefined {
  if (attribute.type.kind === kind) return attribute;
  const scalars = scalarsOf(attribute);
  const fits = isNumeric(attribute.type.kind) && scalars.every((value) => exactly(kind, value) !== undefined);
  return fits ? numericAttribute(kind, scalars) : undefined;
}

/** The stored values that mean "missing" in a variable of type `kind`, without repeats. */
export function missingMarkers(attributes: Attributes, kind: NumericKind): Scalar[] {
  const stated = [...scalarsOf(attributes.get("_FillValue")), ...scalarsOf(attributes.get("missing_value"))];
  return [...new Set(stated.flatMap((value) => exactly(kind, value) ?? []))];
}

/** What turns stored numbers into physical ones. */
export function packingOf(attributes: Attributes): { scale: number; offset: number; isPacked: boolean } {
  const scale = Number(scalarsOf(attributes.get("scale_factor"))[0] ?? 1);
  const offset = Number(scalarsOf(attributes.get("add_offset"))[0] ?? 0);
  return { scale, offset, isPacked: scale !== 1 || offset !== 0 };
}

function parse(kind: NumericKind | "text", bytes: Uint8Array): Attribute {
  if (kind === "text") return textAttribute(decodeText(withoutTrailingNuls(bytes)));
  return numericAttribute(kind, decodeNumbers(kind, bytes, STORED_ORDER));
}

function spell(attribute: Attribute): Uint8Array {
  if (typeof attribute.value === "string") return encodeUtf8(attribute.value);
  // A NaN that came from a file may carry its payload along; the usual one is the same everywhere.
  const scalars = scalarsOf(attribute).map((value) => (Number.isNaN(value) ? Number.NaN : value));
  return encodeNumbers(wordKind(attribute.type), scalars, STORED_ORDER);
}

export function attributeFromBytes(kind: NumericKind | "text", bytes: Uint8Array): Attribute {
  const attribute = parse(kind, bytes);
  return sameBytes(spell(attribute), bytes) ? attribute : { ...attribute, bytes: bytes.slice() };
}

/** The bytes of a text or numeric attribute. */
export function attributeBytes(attribute: Attribute): Uint8Array {
  const plain = spell(attribute);
  const { bytes, type } = attribute;
  if (!bytes) return plain;
  const kind = isNumeric(type.kind) ? type.kind : "text";
  const current =
    (kind === "text" || bytes.length === plain.length) && sameBytes(spell(parse(kind, bytes)), plain);
  return current ? bytes : plain;
}
