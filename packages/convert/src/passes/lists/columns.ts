// Reading the small columns that describe lists: their lengths, shapes and indexes.
import {
  type ArrayData,
  asList,
  type Batch,
  type Block,
  createVariable,
  isNumeric,
  leafType,
  missingMarkers,
  type NumericArray,
  numbersOf,
  readRows,
  wordKind,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";

/** A column of lists. */
export interface Lists {
  readonly variable: Field;
  /** A column with each list's shape, if the lists are arrays of more than one axis. */
  readonly shapes?: Field;
  /** Names for its axes, as far as they are known. */
  readonly axisNames: readonly string[];
}

export function isNumbers(variable: Field | undefined, rank: number): variable is Field {
  return variable?.dimensions.length === rank && isNumeric(variable.type.kind);
}

function toFloats(numbers: NumericArray): Float64Array {
  if (numbers instanceof BigInt64Array || numbers instanceof BigUint64Array)
    return Float64Array.from(numbers as ArrayLike<bigint>, Number);
  return new Float64Array(numbers);
}

export function floatsOf({ type }: ArrayData, block: Block | undefined, batch: Batch): Float64Array {
  return block ? toFloats(numbersOf(block, wordKind(type), batch)) : new Float64Array(0);
}

/** For a variable with a number for each row at most. */
export async function readFloats(variable: Field, signal: AbortSignal | undefined): Promise<Float64Array> {
  return toFloats((await createVariable(variable).read({ signal })) as NumericArray);
}

/** The extents after the first, in each row of a block of shapes. */
export function innerShapes(
  shapes: Field | undefined,
  block: Block | undefined,
  batch: Batch,
): (row: number) => number[] {
  if (!shapes) return () => [];
  const rank = shapes.dimensions[1].size;
  const extents = floatsOf(shapes, block, batch);
  return (row) => Array.from(extents.subarray(row * rank + 1, (row + 1) * rank));
}

export function isFillOf({ attributes, type }: Field): (value: number | bigint) => boolean {
  const markers = missingMarkers(attributes, wordKind(type));
  const [only] = markers;
  return markers.length === 1 && !Number.isNaN(only)
    ? (value) => value === only
    : (value) => markers.includes(value);
}

/** Like `floatsOf`, with NaN for what is missing. */
export function maskedFloats(variable: Field, block: Block, batch: Batch): Float64Array {
  const numbers = numbersOf(block, wordKind(variable.type), batch);
  const isFill = isFillOf(variable);
  return toFloats(numbers).map((value, at) => (isFill(numbers[at]) ? Number.NaN : value));
}

/** A copy that later changes to the variable do not reach, for a reader to read from. */
export function frozen(variable: Field): Field {
  return { ...variable, attributes: new Map(variable.attributes) };
}

/** The offsets of a block of lists of numbers, and all their items. */
export async function floatLists(
  { type }: Field,
  block: Block,
  batch: Batch,
): Promise<[Float64Array, Float64Array]> {
  const { offsets, items } = asList(block);
  const all = await items(0, offsets[offsets.length - 1], batch);
  return [offsets, toFloats(numbersOf(all, wordKind(leafType(type)), batch))];
}

type InnerShapeReader = (first: number, count: number, batch: Batch) => Promise<(row: number) => number[]>;

export function innerShapeReader(column: Field | undefined): InnerShapeReader {
  const shapes = column && frozen(column);
  return async (first, count, batch) =>
    innerShapes(shapes, shapes && (await readRows(shapes, first, count, batch)), batch);
}

export function columnsOf(lists: readonly Lists[]): Field[] {
  return lists.flatMap(({ variable, shapes }) => (shapes ? [variable, shapes] : variable));
}
