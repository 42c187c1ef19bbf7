// Specification section IV.A.2.d.
import { type ByteOrder, decodeCell, product } from "@sciconv/model/internal";
import { bytesFor, type Cursor } from "../cursor.ts";
import { MAX_RANK } from "./dataspace.ts";

export const CLASSES = [
  "integer",
  "float",
  "time",
  "string",
  "bitfield",
  "opaque",
  "compound",
  "reference",
  "enum",
  "variable",
  "array",
  "complex",
] as const;

/** A run of bits, counted from the least significant. */
export interface Bits {
  readonly offset: number;
  readonly length: number;
}

export interface IntegerType {
  readonly class: "integer";
  readonly size: number;
  readonly order: ByteOrder;
  readonly signed: boolean;
  readonly bits: Bits;
}

export interface FloatType {
  readonly class: "float";
  readonly size: number;
  readonly order: ByteOrder | "vax";
  readonly sign: number;
  readonly exponent: Bits;
  readonly mantissa: Bits;
  readonly bias: number;
  /** The mantissa's leading 1 is not stored. */
  readonly implied: boolean;
}

export interface StoredMember {
  readonly name: string;
  readonly offset: number;
  readonly type: Datatype;
}

export const PADDINGS = ["terminated", "nul", "blank"] as const;
export const REFERENCES = ["object", "region", "revised"] as const;

export type Datatype =
  | IntegerType
  | FloatType
  | ({ readonly size: number } & (
      | { readonly class: "string"; readonly padding: (typeof PADDINGS)[number] }
      | { readonly class: "opaque"; readonly tag: string }
      | { readonly class: "compound"; readonly members: readonly StoredMember[] }
      | { readonly class: "reference"; readonly to: (typeof REFERENCES)[number] }
      | {
          readonly class: "enum";
          readonly base: IntegerType;
          readonly names: readonly string[];
          readonly values: Uint8Array;
        }
      | { readonly class: "variable"; readonly isText: boolean; readonly base: Datatype }
      | { readonly class: "array"; readonly shape: readonly number[]; readonly base: Datatype }
      | { readonly class: "complex"; readonly base: Datatype }
    ));

interface Head {
  readonly version: number;
  /** The 24 bits whose meaning depends on the class. */
  readonly flags: number;
  readonly size: number;
  inner(): Datatype;
}

function checkedBits(message: Cursor, size: number, offset: number, length: number): Bits {
  if (length === 0 || offset + length > 8 * size) throw message.damaged("has bits that lie outside its size");
  return { offset, length };
}

function parseInteger(message: Cursor, { flags, size }: Head, mayBeSigned: boolean): IntegerType {
  const bits = checkedBits(message, size, message.uint(2), message.uint(2));
  return {
    class: "integer",
    size,
    order: flags & 1 ? "big" : "little",
    signed: mayBeSigned && (flags & 8) !== 0,
    bits,
  };
}

function parseFloatType(message: Cursor, { version, flags, size }: Head): FloatType {
  message.skip(4);
  return {
    class: "float",
    size,
    order: version >= 3 && flags & 0x40 ? "vax" : flags & 1 ? "big" : "little",
    sign: checkedBits(message, size, (flags >> 8) & 255, 1).offset,
    exponent: checkedBits(message, size, message.uint(1), message.uint(1)),
    mantissa: checkedBits(message, size, message.uint(1), message.uint(1)),
    bias: message.uint(4),
    implied: ((flags >> 4) & 3) === 2,
  };
}

function arrayOf(message: Cursor, shape: readonly number[], base: Datatype): Datatype {
  if (shape.length > MAX_RANK || shape.includes(0))
    throw message.damaged("has an array of an impossible shape");
  return shape.length ? { class: "array", size: product(shape) * base.size, shape, base } : base;
}

function parseCompound(message: Cursor, { version, flags, size, inner }: Head): Datatype {
  const members = Array.from({ length: flags & 0xffff }, (): StoredMember => {
    message.storage.take({ attributes: 1 });
    const name = message.name(version < 3);
    const offset = message.uint(version < 3 ? 4 : bytesFor(size));
    // Before there were array types, a member could have up to four dimensions of its own.
    const rank = version === 1 ? message.uint(1) : 0;
    const shape = version === 1 ? message.skip(11).uints(4, 4).slice(0, rank) : [];
    return { name, offset, type: arrayOf(message, shape, inner()) };
  });
  const placed = members.toSorted((a, b) => a.offset - b.offset);
  const stray = placed.find(
    ({ offset, type }, index) => offset + type.size > (placed[index + 1]?.offset ?? size),
  );
  if (stray) throw message.damaged(`has no room for its member ${stray.name}`);
  if (members.length === 0) throw message.damaged("is a compound with no members");
  return { class: "compound", size, members };
}

function parseClass(message: Cursor, name: string | undefined, head: Head): Datatype {
  const { version, flags, size, inner } = head;
  switch (name) {
    case "integer":
    case "bitfield":
      return parseInteger(message, head, name === "integer");
    case "float":
      return parseFloatType(message, head);
    case "time":
      // The format never said what its bits mean.
      message.skip(2);
      return { class: "opaque", size, tag: "HDF5 time" };
    case "string":
      return { class: "string", size, padding: PADDINGS[flags & 15] ?? "nul" };
    case "opaque":
      return { class: "opaque", size, tag: decodeCell(message.bytes(flags & 255)) };
    case "compound":
      return parseCompound(message, head);
    case "reference":
      return { class: "reference", size, to: REFERENCES[flags & 15] ?? "revised" };
    case "enum": {
      const base = inner();
      if (base.class !== "integer")
        throw message.damaged("is an enumeration of something other than integers");
      const names = Array.from({ length: flags & 0xffff }, () => message.name(version < 3));
      return { class: "enum", size: base.size, base, names, values: message.bytes(names.length * base.size) };
    }
    case "variable":
      return {
        class: "variable",
        size: 8 + message.storage.addressBytes,
        isText: (flags & 15) === 1,
        base: inner(),
      };
    case "array": {
      const rank = message.uint(1);
      const shape = message.skip(version < 3 ? 3 : 0).uints(rank, 4);
      if (version < 3) message.skip(4 * rank);
      return arrayOf(message, shape, inner());
    }
    case "complex": {
      if ((flags & 7) !== 1)
        throw message.storage.unsupported("its complex numbers are not plain real and imaginary parts");
      const base = inner();
      return { class: "complex", size: 2 * base.size, base };
    }
    default:
      throw message.damaged("is of an unknown class");
  }
}

export function parseDatatype(message: Cursor, depth = 0): Datatype {
  const first = message.uint(1);
  const version = first >> 4;
  const head = {
    version,
    flags: message.uint(3),
    size: message.uint(4),
    inner: () => parseDatatype(message, depth + 1),
  };
  if (version < 1 || version > 5) throw message.damaged(`has the unknown version ${version}`);
  if (depth > 0) message.storage.limit("nesting", depth, `a type nests ${depth} deep`);
  const type = parseClass(message, CLASSES[first & 15], head);
  if (type.size !== head.size || type.size === 0)
    throw message.damaged(`has the size ${head.size}, which does not fit its parts`);
  return type;
}

/** Whether a type, or any type inside it, passes a test. */
export function somePart(type: Datatype, test: (part: Datatype) => boolean): boolean {
  if (test(type)) return true;
  if (type.class === "compound") return type.members.some((member) => somePart(member.type, test));
  return "base" in type && somePart(type.base, test);
}

export function sameType(one: Datatype, other: Datatype): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}
