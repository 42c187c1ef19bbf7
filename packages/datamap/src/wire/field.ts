// The fields of a record. A scalar is a name, a NUL, a one-byte tag and a value. An array also has a rank and
// extents before its values, with the fastest axis first.
import { decodeLatin1, decodeText, product, quoted, viewOf } from "@sciconv/model/internal";
import { HEADER_BYTES, Malformed, recordSize } from "./header.ts";
import { type DatamapType, sizeOfType, TAGS, typeOfTag } from "./types.ts";

/** As in the Radar Software Toolkit. */
export const MAX_RANK = 999;
export const MAX_NESTING = 32;

/** A field, and where its values lie in its record. */
export interface WireField {
  readonly name: string;
  /** The bytes of the name, one per character. */
  readonly spelling: string;
  readonly type: DatamapType;
  /** In C order; empty for a scalar. */
  readonly shape: readonly number[];
  readonly start: number;
  readonly end: number;
}

/** Where `count` values that start at `at` end, or -1 if that is past `limit`. Nested records are checked. */
export function endOfValues(
  bytes: Uint8Array,
  type: DatamapType,
  count: number,
  at: number,
  limit: number,
  depth = 0,
): number {
  let end = at + count * sizeOfType(type);
  if (type === "string") {
    for (let left = count; left > 0 && end <= limit; left--) end = bytes.indexOf(0, end) + 1 || limit + 1;
  } else if (type === "record") {
    for (let left = count; left > 0; left--) {
      const size = end + 4 <= limit ? viewOf(bytes).getInt32(end, true) : -1;
      if (size < 0 || end + 4 + size > limit) return -1;
      if (size > 0) parseRecord(bytes.subarray(end + 4, end + 4 + size), depth + 1);
      end += 4 + size;
    }
  }
  return end <= limit ? end : -1;
}

function parseField(
  record: Uint8Array,
  view: DataView,
  from: number,
  isArray: boolean,
  depth: number,
): WireField {
  const nul = record.indexOf(0, from);
  if (nul < 0 || nul + 1 >= record.length) throw new Malformed("it ends before all its fields have come");
  const name = decodeText(record.subarray(from, nul));
  const fault = (what: string): Malformed =>
    new Malformed(`its ${isArray ? "array" : "scalar"} ${quoted(name)} ${what}`);
  const type = typeOfTag(record[nul + 1]);
  if (!type) throw fault(`has the unknown type ${record[nul + 1]}`);
  let start = nul + 2;
  const next = (): number => {
    start += 4;
    if (start > record.length) throw fault("runs past the record's end");
    return view.getInt32(start - 4, true);
  };
  const rank = isArray ? next() : 0;
  if (isArray && (rank < 1 || rank > MAX_RANK)) throw fault(`has ${rank} dimensions, not 1 to ${MAX_RANK}`);
  const shape = Array.from({ length: rank }, next).reverse();
  if (shape.some((extent) => extent < 0)) throw fault("has a negative extent");
  const end = endOfValues(record, type, product(shape), start, record.length, depth);
  if (end < 0) throw fault("runs past the record's end");
  return { name, spelling: decodeLatin1(record.subarray(from, nul)), type, shape, start, end };
}

/** The scalars and then the arrays of one whole record. Throws `Malformed` unless they fill it exactly. */
export function parseRecord(record: Uint8Array, depth = 0): WireField[] {
  if (depth > MAX_NESTING) throw new Malformed(`it nests records more than ${MAX_NESTING} deep`);
  const view = viewOf(record);
  if (record.length < HEADER_BYTES || recordSize(view, 0) !== record.length)
    throw new Malformed(`a record's own size disagrees with the ${record.length} bytes announced for it`);
  const fields: WireField[] = [];
  let at = HEADER_BYTES;
  for (const isArray of [false, true]) {
    const what = isArray ? "arrays" : "scalars";
    const count = view.getInt32(isArray ? 12 : 8, true);
    if (count < 0) throw new Malformed(`it claims ${count} ${what}`);
    const names = new Set<string>();
    while (names.size < count) {
      const field = parseField(record, view, at, isArray, depth);
      if (names.has(field.name)) throw new Malformed(`it has two ${what} named ${quoted(field.name)}`);
      names.add(field.name);
      fields.push(field);
      at = field.end;
    }
  }
  if (at < record.length)
    throw new Malformed(`${record.length - at} bytes are left over after its last field`);
  return fields;
}

/** What comes before a field's values. */
export function encodeHead(name: Uint8Array, type: DatamapType, shape: readonly number[]): Uint8Array {
  const words = shape.length ? [shape.length, ...shape.toReversed()] : [];
  const head = new Uint8Array(name.length + 2 + 4 * words.length);
  head.set(name);
  head[name.length + 1] = TAGS[type];
  const view = viewOf(head);
  for (const [index, word] of words.entries()) view.setInt32(name.length + 2 + 4 * index, word, true);
  return head;
}

/** The strings of a string field, without their NULs. */
export function splitStrings(values: Uint8Array): Uint8Array[] {
  const strings: Uint8Array[] = [];
  for (let at = 0, nul = values.indexOf(0); nul >= 0; at = nul + 1, nul = values.indexOf(0, at))
    strings.push(values.subarray(at, nul));
  return strings;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
