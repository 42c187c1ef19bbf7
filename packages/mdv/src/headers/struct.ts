// Big-endian C structs, described member by member in the order stored.
import {
  decodeCell,
  decodeLatin1,
  encodeLatin1,
  encodeUtf8,
  viewOf,
  withoutTrailingNuls,
} from "@sciconv/model/internal";

export type Value = number | number[] | string;

export interface Member<T extends Value> {
  readonly kind: "int32" | "int64" | "float32" | "float64" | "text";
  readonly bytes: number;
  read(bytes: Uint8Array): T;
  write(bytes: Uint8Array, value: T): void;
}

export type Layout<T> = { readonly [Name in keyof T]: Member<T[Name] & Value> };
export type Struct<L> = { -readonly [Name in keyof L]: L[Name] extends Member<infer T> ? T : never };

export const i4: Member<number> = {
  kind: "int32",
  bytes: 4,
  read: (bytes) => viewOf(bytes).getInt32(0),
  write: (bytes, value) => viewOf(bytes).setInt32(0, value),
};

export const i8: Member<number> = {
  kind: "int64",
  bytes: 8,
  read: (bytes) => Number(viewOf(bytes).getBigInt64(0)),
  write: (bytes, value) => viewOf(bytes).setBigInt64(0, Number.isInteger(value) ? BigInt(value) : 0n),
};

export const f4: Member<number> = {
  kind: "float32",
  bytes: 4,
  read: (bytes) => viewOf(bytes).getFloat32(0),
  write: (bytes, value) => viewOf(bytes).setFloat32(0, value),
};

export const f8: Member<number> = {
  kind: "float64",
  bytes: 8,
  read: (bytes) => viewOf(bytes).getFloat64(0),
  write: (bytes, value) => viewOf(bytes).setFloat64(0, value),
};

export function array(item: Member<number>, length: number): Member<number[]> {
  return {
    kind: item.kind,
    bytes: item.bytes * length,
    read: (bytes) => Array.from({ length }, (_, index) => item.read(bytes.subarray(index * item.bytes))),
    write(bytes, values) {
      for (const [index, value] of values.slice(0, length).entries())
        item.write(bytes.subarray(index * item.bytes), value);
    },
  };
}

/** Text or spare room, as one character per byte, so that whatever follows the first NUL is kept too. */
export function chars(length: number): Member<string> {
  return {
    kind: "text",
    bytes: length,
    read: (bytes) => decodeLatin1(withoutTrailingNuls(bytes)),
    write: (bytes, value) => bytes.set(encodeLatin1(value.slice(0, length))),
  };
}

/** The text that a `chars` member spells. */
export function textIn(stored: string): string {
  return decodeCell(encodeLatin1(stored));
}

/** As many whole characters of `text` as fit `room` bytes with a NUL after them. */
export function spell(text: string, room: number): string {
  const bytes = encodeUtf8(text.split("\0", 1)[0]);
  let end = Math.min(bytes.length, room - 1);
  while (end > 0 && (bytes[end] & 0xc0) === 0x80) end--;
  return decodeLatin1(bytes.subarray(0, end));
}

export function membersOf<T>(layout: Layout<T>): [name: keyof T & string, Member<Value>, offset: number][] {
  let offset = 0;
  return (Object.entries(layout) as [keyof T & string, Member<Value>][]).map(([name, member]) => {
    offset += member.bytes;
    return [name, member, offset - member.bytes];
  });
}

export function sizeOf<T>(layout: Layout<T>): number {
  return membersOf(layout).reduce((total, [, member]) => total + member.bytes, 0);
}

export function decodeStruct<T>(layout: Layout<T>, bytes: Uint8Array): T {
  const entries = membersOf(layout).map(([name, member, at]) => [
    name,
    member.read(bytes.subarray(at, at + member.bytes)),
  ]);
  return Object.fromEntries(entries);
}

/** Members that are left out are zero. */
export function encodeStruct<T>(layout: Layout<T>, struct: Partial<T>): Uint8Array {
  const bytes = new Uint8Array(sizeOf(layout));
  for (const [name, member, at] of membersOf(layout)) {
    if (struct[name] !== undefined)
      member.write(bytes.subarray(at, at + member.bytes), struct[name] as Value);
  }
  return bytes;
}

/** The struct as it would be read back: complete, rounded and cut to length. */
export function asStored<T>(layout: Layout<T>, struct: Partial<T>): T {
  return decodeStruct(layout, encodeStruct(layout, struct));
}
