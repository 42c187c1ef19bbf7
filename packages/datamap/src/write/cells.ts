// One field of some consecutive records, as it goes on the wire.
import {
  type Batch,
  type Block,
  decodeNumbers,
  encodeNumbers,
  exactly,
  itemSize,
  type NumericArray,
  packed,
  product,
  sliceBlock,
  UnsupportedError,
  wordKind,
} from "@sciconv/model/internal";
import { NO_TYPE } from "../notes.ts";
import { encodeHead, endOfValues } from "../wire/field.ts";
import { Malformed } from "../wire/header.ts";
import { type DatamapType, isNumberType, typeOfTag } from "../wire/types.ts";
import type { FieldPlan } from "./plan.ts";

/** A field's rows as they were read. The items of lists are not fetched yet. */
export interface FieldRows {
  readonly plan: FieldPlan;
  readonly block: Block;
  readonly types: NumericArray | undefined;
  readonly shapes: NumericArray | undefined;
}

export interface WireCells {
  readonly isArray: boolean;
  /** Each record's name, tag and extents; undefined where the field is absent. */
  readonly heads: readonly (Uint8Array | undefined)[];
  /** Record `i` has the values from `offsets[i]` up to `offsets[i + 1]`. */
  readonly values: Uint8Array;
  readonly offsets: Float64Array;
}

/** How many items come before a row. */
export function itemsBefore({ plan, block }: FieldRows, row: number): number {
  return block.form === "list" ? block.offsets[row] : row * product(plan.cell ?? []);
}

/** Undefined for an absent field. */
function shapeOfList(
  { plan, shapes }: FieldRows,
  row: number,
  length: number,
): readonly number[] | undefined {
  if (!plan.isArray) return length ? [] : undefined;
  if (!shapes) return length ? [length] : undefined;
  const rank = plan.shapes?.shape[1] ?? 0;
  const stated = Array.from<number | bigint, number>(
    shapes.subarray(row * rank, (row + 1) * rank),
    Number,
  ).filter((extent) => extent >= 0 && exactly("int32", extent) !== undefined);
  if (length === 0) return stated.includes(0) ? stated : undefined;
  if (plan.type === "record") return stated.length ? stated : [1];
  // An edit may have added or dropped entries along the first axis.
  const inner = stated.slice(1);
  return length % product(inner) === 0 ? [length / product(inner), ...inner] : [length];
}

/** Puts each string's bytes, up to any NUL, and a NUL. */
function putStrings(cells: Uint8Array, count: number, into: Uint8Array): number {
  const width = cells.length / count;
  let at = 0;
  for (let index = 0; index < count; index++) {
    const cell = cells.subarray(index * width, (index + 1) * width);
    const nul = cell.indexOf(0);
    const text = nul < 0 ? cell : cell.subarray(0, nul);
    into.set(text, at);
    into[at + text.length] = 0;
    at += text.length + 1;
  }
  return at;
}

/** The values in the record's own type, unless an edit has made one that does not fit it. */
function narrowed(stored: Uint8Array, from: DatamapType, to: DatamapType): Uint8Array | undefined {
  if (to === from || !isNumberType(from) || !isNumberType(to)) return undefined;
  const numbers = decodeNumbers(from, stored, "little");
  const fits = numbers.every((value) => exactly(to, value) !== undefined);
  return fits ? encodeNumbers(to, numbers, "little") : undefined;
}

function checkNested({ column }: FieldPlan, stored: Uint8Array, count: number): void {
  try {
    if (endOfValues(stored, "record", count, 0, stored.length) === stored.length) return;
  } catch (fault) {
    if (!(fault instanceof Malformed)) throw fault;
  }
  throw new UnsupportedError("its bytes no longer spell nested records", {
    place: `variable ${column.name}`,
  });
}

/** Tells which rows lack a scalar. A value that an edit has put where the field was absent shows. */
function absentTest(
  { plan, types }: FieldRows,
  stored: Uint8Array,
  first: number,
): ((row: number) => boolean) | undefined {
  const { absent, element } = plan;
  if (absent.length > 0) {
    const scalars = decodeNumbers(wordKind(element), stored, "little");
    return (row) => absent.includes(scalars[row - first]);
  }
  if (!types || plan.cell?.length !== 0) return undefined;
  const size = itemSize(element) ?? 0;
  const isBlank = (at: number): boolean => stored.subarray(at, at + size).every((byte) => byte === 0);
  return (row) => Number(types[row]) === NO_TYPE && isBlank((row - first) * size);
}

/** Remembers the heads that differ only in their length, which is most of them. */
function headMaker({ plan, shapes }: FieldRows): (type: DatamapType, shape: readonly number[]) => Uint8Array {
  const known = new Map<number | undefined, Uint8Array>();
  return (type, shape) => {
    if (shapes || type !== plan.type) return encodeHead(plan.name, type, shape);
    const head = known.get(shape[0]) ?? encodeHead(plan.name, type, shape);
    known.set(shape[0], head);
    return head;
  };
}

/** The rows from `first` up to `end`. */
export async function wireCells(
  rows: FieldRows,
  first: number,
  end: number,
  batch: Batch,
): Promise<WireCells> {
  const { plan, block, types } = rows;
  const { element, isArray } = plan;
  const base = itemsBefore(rows, first);
  const total = itemsBefore(rows, end) - base;
  const items =
    block.form === "list"
      ? await block.items(base, total, batch)
      : sliceBlock(element, block, base, total, batch);
  const stored = packed(items, batch, "little", wordKind(element));
  const size = itemSize(element) ?? 0;
  const isAbsent = absentTest(rows, stored, first);
  const headOf = headMaker(rows);
  // Numbers that are all there, in one type, need no copy. A string gains a NUL, and a number may widen.
  const asStored = isNumberType(plan.type) && !types && !isAbsent;
  const values = asStored ? stored : batch.allocate(total * Math.max(types ? 8 : 0, size + 1));

  const offsets = new Float64Array(end - first + 1);
  const heads: (Uint8Array | undefined)[] = [];
  const put = (row: number, from: number, length: number, at: number): number => {
    const shape = plan.cell ?? shapeOfList(rows, row, length);
    if (!shape || isAbsent?.(row)) return 0;
    heads[row - first] = headOf(plan.type, shape);
    if (asStored) return length * size;
    const cell = stored.subarray(from * size, (from + length) * size);
    if (plan.type === "string") return putStrings(cell, length, values.subarray(at));
    if (plan.type === "record") checkNested(plan, cell, product(shape));
    const own = types && typeOfTag(Number(types[row]));
    const narrow = own && narrowed(cell, plan.type, own);
    if (own && narrow) heads[row - first] = headOf(own, shape);
    values.set(narrow ?? cell, at);
    return (narrow ?? cell).length;
  };
  for (let row = first, from = 0; row < end; row++) {
    const length = itemsBefore(rows, row + 1) - base - from;
    heads.push(undefined);
    offsets[row - first + 1] = offsets[row - first] + put(row, from, length, offsets[row - first]);
    from += length;
  }
  return { isArray, heads, values, offsets };
}
