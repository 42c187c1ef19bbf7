// The model's types as HDF5 datatype messages, little-endian and packed: the inverse of elements/datatypes.ts.
import {
  type DataType,
  encodeNumbers,
  type IntegerKind,
  isNumeric,
  itemSize,
  type Member,
  NUMERIC_SIZE,
  product,
} from "@sciconv/model/internal";
import { bytesFor } from "../cursor.ts";
import { ieeeType } from "../elements/numbers.ts";
import { MAX_RANK } from "../message/dataspace.ts";
import { CLASSES, PADDINGS } from "../message/datatype.ts";
import { Fields } from "./fields.ts";

/** A length, the address of a global heap and an index. */
const LIST_BYTES = 16;
/** A message holds 64 KiB, and the rest of the dataset's description shares its room. */
const MAX_MESSAGE_BYTES = 63 << 10;
/** Whole elements pass through h5wasm's memory. */
const MAX_ELEMENT_BYTES = 16 << 20;
const [IS_SIGNED, IMPLIED_ONE, FIXED_UTF8, VARIABLE_UTF8] = [0x08, 0x20, 0x10, 0x101];

const BOOLEAN_LABELS = new Map([
  ["FALSE", 0n],
  ["TRUE", 1n],
]);

/** Bytes per element in the file, or with `listBytes` in memory. */
export function sizeOf(type: DataType, listBytes: (type: DataType) => number = () => LIST_BYTES): number {
  if (type.kind !== "compound") return itemSize(type) ?? listBytes(type);
  return type.members.reduce(
    (total, member) => total + sizeOf(member.type, listBytes) * product(member.shape ?? []),
    0,
  );
}

export function hasLists(type: DataType): boolean {
  return type.kind === "compound"
    ? type.members.some((member) => hasLists(member.type))
    : itemSize(type) === undefined;
}

function head(kind: (typeof CLASSES)[number], version: number, flags: number, size: number): Fields {
  return new Fields()
    .uint(1, (version << 4) | CLASSES.indexOf(kind))
    .uint(3, flags)
    .uint(4, size);
}

function enumFields(base: IntegerKind, labels: ReadonlyMap<string, bigint>): Fields {
  const fields = head("enum", 3, labels.size, NUMERIC_SIZE[base]).bytes(encodeDatatype({ kind: base }));
  for (const label of labels.keys()) fields.name(label);
  return fields.bytes(encodeNumbers(base, [...labels.values()], "little"));
}

function compoundFields(members: readonly Member[], size: number, utf8 = false): Fields {
  const fields = head("compound", 3, members.length, size);
  let offset = 0;
  for (const { name, type, shape = [] } of members) {
    const bytes = sizeOf(type) * product(shape);
    fields.name(name).uint(bytesFor(size), offset);
    if (shape.length)
      fields.bytes(
        head("array", 3, 0, bytes)
          .uint(1, shape.length)
          .uint(4, ...shape)
          .done(),
      );
    fields.bytes(encodeDatatype(type, utf8));
    offset += bytes;
  }
  return fields;
}

function fieldsOf(type: DataType, utf8: boolean): Fields {
  const size = sizeOf(type);
  switch (type.kind) {
    case "float16":
    case "float32":
    case "float64": {
      const { sign, exponent, mantissa, bias } = ieeeType(type.kind, "little");
      return head("float", 1, IMPLIED_ONE | (sign << 8), size)
        .uint(2, 0, 8 * size)
        .uint(1, exponent.offset, exponent.length, mantissa.offset, mantissa.length)
        .uint(4, bias);
    }
    case "complex":
      return compoundFields(
        ["r", "i"].map((name) => ({ name, type: { kind: type.part } })),
        size,
      );
    case "boolean":
      return enumFields("int8", BOOLEAN_LABELS);
    case "enum":
      return enumFields(type.base, type.labels);
    case "char":
      return head("string", 1, PADDINGS.indexOf("terminated"), 1);
    case "text":
      if (type.width === undefined)
        return head("variable", 1, VARIABLE_UTF8, size).bytes(encodeDatatype({ kind: "uint8" }));
      return head("string", 1, PADDINGS.indexOf(type.padding ?? "nul") | (utf8 ? FIXED_UTF8 : 0), size);
    case "opaque":
      return head("opaque", 1, 0, size);
    case "ragged":
      return head("variable", 1, 0, size).bytes(encodeDatatype(type.element));
    case "compound":
      return compoundFields(type.members, size, utf8);
    default:
      return head("integer", 1, type.kind.startsWith("int") ? IS_SIGNED : 0, size).uint(2, 0, 8 * size);
  }
}

export function encodeDatatype(type: DataType, utf8 = false): Uint8Array {
  return fieldsOf(type, utf8).done();
}

function areNames(names: readonly string[]): boolean {
  return (
    names.length > 0 &&
    new Set(names).size === names.length &&
    names.every((name) => /^[^\0\p{Cs}]+$/u.test(name))
  );
}

function holdsParts(type: DataType): boolean {
  switch (type.kind) {
    case "bit":
      return false;
    case "text":
    case "opaque":
      return sizeOf(type) > 0;
    case "enum": {
      const { base, labels } = type;
      const looksBoolean =
        NUMERIC_SIZE[base] === 1 &&
        [...BOOLEAN_LABELS].every(([label, value]) => labels.get(label) === value);
      return !looksBoolean && areNames([...labels.keys()]) && new Set(labels.values()).size === labels.size;
    }
    case "ragged":
      // h5py reads no other lists reliably.
      return isNumeric(type.element.kind);
    case "compound": {
      const { members } = type;
      const looksComplex =
        members.map(({ name, type: own }) => (own.kind.startsWith("float") ? name : "")).join() === "r,i";
      const fits = ({ type: own, shape = [] }: Member): boolean =>
        holdsParts(own) && shape.length <= MAX_RANK && product(shape) > 0;
      return !looksComplex && areNames(members.map(({ name }) => name)) && members.every(fits);
    }
    default:
      return true;
  }
}

/** Whether plain HDF5 has a datatype that reads back as this one. */
export function holdsType(type: DataType): boolean {
  return (
    holdsParts(type) && sizeOf(type) <= MAX_ELEMENT_BYTES && encodeDatatype(type).length <= MAX_MESSAGE_BYTES
  );
}
