import {
  Batch,
  blockOfNumbers,
  encodeNumbers,
  encodeUtf8,
  exactly,
  isInteger,
  kindOfArray,
  type NumericArray,
  packed,
  product,
  type Scalar,
  UsageError,
  viewOf,
} from "@sciconv/model/internal";
import { encodeHead, endOfValues, joinBytes, MAX_NESTING, MAX_RANK } from "../wire/field.ts";
import { checkRecordSize, HEADER_BYTES, putHeader } from "../wire/header.ts";
import { type DatamapType, isNumberType, TYPES } from "../wire/types.ts";
import { decodeValues } from "./decode.ts";
import type { DatamapArray, DatamapRecord } from "./record.ts";

/** The bytes of one record. Throws a UsageError rather than change a value to fit its type. */
export function encodeRecord(record: DatamapRecord): Uint8Array<ArrayBuffer> {
  return encodeNested(record, 0);
}

function encodeNested(record: DatamapRecord, depth: number): Uint8Array<ArrayBuffer> {
  if (depth > MAX_NESTING) throw new UsageError(`records are nested more than ${MAX_NESTING} deep`);
  const { scalars, arrays } = record ?? {};
  if (!(scalars instanceof Map && arrays instanceof Map))
    throw new UsageError("a record needs a Map of scalars and a Map of arrays");
  const parts: Uint8Array[] = [new Uint8Array(HEADER_BYTES)];
  for (const [name, { value, ...field }] of record.scalars)
    parts.push(...encodeField(`scalar ${name}`, name, { ...field, shape: [], values: [value] }, depth));
  for (const [name, field] of record.arrays) {
    checkShape(field, `array ${name}`);
    parts.push(...encodeField(`array ${name}`, name, field, depth));
  }
  checkRecordSize(parts.reduce((total, part) => total + part.length, 0));
  const bytes = joinBytes(parts);
  putHeader(viewOf(bytes), 0, bytes.length, scalars.size, arrays.size);
  return bytes;
}

function checkShape({ shape, values }: DatamapArray, place: string): void {
  const isExtent = (extent: number): boolean => extent >= 0 && exactly("int32", extent) !== undefined;
  if (!Array.isArray(shape) || shape.length < 1 || shape.length > MAX_RANK || !shape.every(isExtent))
    throw new UsageError(`its shape must be 1 to ${MAX_RANK} whole numbers`, { place });
  if (values?.length !== product(shape))
    throw new UsageError(`${values?.length} values do not fill the shape [${shape.join(", ")}]`, { place });
}

function encodeField(place: string, name: string, field: DatamapArray, depth: number): Uint8Array[] {
  const { type, shape, values } = field;
  if (!TYPES.includes(type))
    throw new UsageError(`DataMap has no type ${type}`, { place, hint: `Choose from: ${TYPES.join(", ")}` });
  if (typeof name !== "string" || name.includes("\0"))
    throw new UsageError("a name must be a string without NUL", { place });
  const misfit = Array.prototype.findIndex.call(
    kindOfArray(values) === type ? [] : values,
    (it) => !fits(type, it),
  );
  if (misfit >= 0)
    throw new UsageError(`${String(values[misfit])} is not a value of type ${type}`, { place });
  return [encodeHead(encodeUtf8(name), type, shape), keptBytes(field) ?? encodeValues(field, depth)];
}

function fits(type: DatamapType, value: unknown): boolean {
  if (type === "string") return typeof value === "string" && !value.includes("\0");
  if (type === "record") return typeof value === "object";
  // A decimal literal is meant to round to a float type; nothing else may change.
  if (typeof value === "number" && !isInteger(type)) return true;
  return (typeof value === "number" || typeof value === "bigint") && exactly(type, value) !== undefined;
}

function keptBytes({ type, values, bytes }: DatamapArray): Uint8Array | undefined {
  if (
    !bytes ||
    type === "record" ||
    endOfValues(bytes, type, values.length, 0, bytes.length) !== bytes.length
  )
    return undefined;
  return decodeValues(type, bytes).every((value, index) => Object.is(value, values[index]))
    ? bytes
    : undefined;
}

function encodeValues({ type, values }: DatamapArray, depth: number): Uint8Array {
  if (isNumberType(type) && kindOfArray(values) === type) {
    // Copied as bytes, since passing through numbers could change a NaN.
    return packed(blockOfNumbers(type, values as NumericArray), new Batch(), "little", type);
  }
  if (isNumberType(type)) return encodeNumbers(type, values as readonly Scalar[], "little");
  if (type === "string")
    return encodeUtf8((values as readonly string[]).map((value) => `${value}\0`).join(""));
  return joinBytes(
    (values as readonly (DatamapRecord | null)[]).flatMap((record) => {
      const nested = record ? encodeNested(record, depth + 1) : new Uint8Array(0);
      return [encodeNumbers("int32", [nested.length], "little"), nested];
    }),
  );
}
