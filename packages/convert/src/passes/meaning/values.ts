// Coordinates as physical numbers, a block at a time.
import {
  asFixed,
  Batch,
  type BlockReader,
  blockOfNumbers,
  type FixedBlock,
  isNumeric,
  missingMarkers,
  type NumericKind,
  numbersOf,
  packingOf,
  type Region,
  ranges,
  rowRegion,
  rowsPerBatch,
  shapeOf,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";
import type { Context } from "../pass.ts";

const MAX_HELD = 1 << 16;

export type Numbers = (region: Region, batch: Batch) => Promise<Float64Array>;

export function holdsNumbers({ type, dimensions }: Field): boolean {
  return isNumeric(type.kind) && dimensions.every(({ size }) => size > 0);
}

/** Unpacked, with NaN for what is missing. It goes by the variable as it is now, whatever later passes do to it. */
export function decoderOf({
  type,
  attributes,
  defaultFill,
}: Field): (block: FixedBlock, batch: Batch) => Float64Array {
  const kind = type.kind as NumericKind;
  const { scale, offset, isPacked } = packingOf(attributes);
  const implied = attributes.has("_FillValue") || defaultFill === undefined ? [] : [defaultFill];
  const markers = [...missingMarkers(attributes, kind), ...implied];
  return (block, batch) => {
    const stored = numbersOf(block, kind, batch);
    if (stored instanceof Float64Array && !isPacked && markers.length === 0) return stored;
    const values = new Float64Array(stored.length);
    for (let at = 0; at < values.length; at++)
      values[at] = markers.includes(stored[at]) ? Number.NaN : Number(stored[at]) * scale + offset;
    return values;
  };
}

export function numbersIn(variable: Field): Numbers {
  const [{ reader }, decode] = [variable, decoderOf(variable)];
  return async (region, batch) => decode(asFixed(await reader.read(region, batch)), batch);
}

/** For a vector that is gone through several times. Reading it may mean visiting every record of a file. */
export async function heldNumbers(variable: Field, { signal }: Context): Promise<Numbers> {
  const [numbers, shape] = [numbersIn(variable), shapeOf(variable)];
  if (shape[0] > MAX_HELD) return numbers;
  const held = new Float64Array(shape[0]);
  const batch = new Batch(signal);
  for (const [first, count] of ranges(held.length, rowsPerBatch([variable]))) {
    batch.recycle();
    held.set(await numbers(rowRegion(shape, first, count), batch), first);
  }
  return async ({ start: [start], count: [count], step: [step] }) =>
    new Float64Array(count).map((_, at) => held[start + at * step]);
}

export function mapNumbers(numbers: Numbers, map: (value: number) => number): Numbers {
  return async (region, batch) => (await numbers(region, batch)).map(map);
}

export function readerOf(numbers: Numbers): BlockReader {
  return { read: async (region, batch) => blockOfNumbers("float64", await numbers(region, batch)) };
}

export interface Line {
  readonly first: number;
  readonly step: number;
}

export function numbersOn({ first, step }: Line): Numbers {
  return async ({ start: [start], count: [count], step: [by] }) => {
    const values = new Float64Array(count);
    for (let at = 0; at < count; at++) values[at] = first + step * (start + at * by);
    return values;
  };
}

export async function numberAt(
  numbers: Numbers,
  index: readonly number[],
  { signal }: Context,
): Promise<number> {
  const ones = index.map(() => 1);
  return (await numbers({ start: index, count: ones, step: ones }, new Batch(signal)))[0];
}

/** The first value that is not missing, or NaN. */
export async function firstNumber(variable: Field, context: Context): Promise<number> {
  if (!holdsNumbers(variable)) return Number.NaN;
  const [numbers, shape] = [numbersIn(variable), shapeOf(variable)];
  const first = await numberAt(
    numbers,
    shape.map(() => 0),
    context,
  );
  if (Number.isFinite(first) || shape.length === 0) return first;
  const batch = new Batch(context.signal);
  for (const [row, count] of ranges(shape[0], rowsPerBatch([variable]))) {
    batch.recycle();
    const found = (await numbers(rowRegion(shape, row, count), batch)).find(Number.isFinite);
    if (found !== undefined) return found;
  }
  return Number.NaN;
}

export function lastIndexOf(variable: Field): number[] {
  return shapeOf(variable).map((size) => size - 1);
}

/** Shows `visit` the values over the variable's dimensions, a region at a time and in no fixed order. */
function visitRegions(
  { dimensions }: Field,
  visit: (region: Region, batch: Batch) => Promise<void>,
  { survey }: Context,
): Promise<void> {
  const nothing = blockOfNumbers("float64", new Float64Array(0));
  const reader: BlockReader = { read: (region, batch) => visit(region, batch).then(() => nothing) };
  return survey.blocks({ type: { kind: "float64" }, dimensions, reader }, () => {});
}

/** The relative error that a value may owe to the variable's type, and to the arithmetic that made it. */
export function precisionOf({ type }: Field): number {
  return type.kind === "float32" ? 2 ** -23 : 2 ** -50;
}

/** Whether two arrays of the variable's shape are within `slack` of each other, or missing together. */
export async function agree(
  variable: Field,
  [one, other]: readonly [Numbers, Numbers],
  slack: (value: number) => number,
  context: Context,
): Promise<boolean> {
  let same = true;
  const compare = async (region: Region, batch: Batch): Promise<void> => {
    if (!same) return;
    const [a, b] = [await one(region, batch), await other(region, batch)];
    for (let at = 0; same && at < a.length; at++)
      same = a[at] === b[at] || Math.abs(a[at] - b[at]) <= slack(a[at]) || Object.is(a[at], b[at]);
  };
  await visitRegions(variable, compare, context);
  return same;
}

/** The line that a vector follows as closely as its type can, in as few digits as will do; undefined if there is none. */
export async function lineOf(variable: Field, numbers: Numbers, context: Context): Promise<Line | undefined> {
  const [steps] = lastIndexOf(variable);
  const round = variable.type.kind === "float32" ? Math.fround : Number;
  const shortest = (value: number, fits: (candidate: number) => boolean): number =>
    Array.from({ length: 16 }, (_, digits) => Number(value.toPrecision(digits + 1))).find(fits) ?? value;
  const ends = [await numberAt(numbers, [0], context), await numberAt(numbers, [steps], context)];
  const [first, last] = ends.map((end) => shortest(end, (candidate) => round(candidate) === end));
  if (!Number.isFinite(first + last) || (steps > 0 && first === last)) return undefined;
  if (steps === 0) return { first, step: 1 };
  const step = shortest(
    (last - first) / steps,
    (candidate) => round(first + candidate * steps) === round(last),
  );
  // Where the type is too coarse for the steps, its rounding is no excuse.
  const slack = Math.min(
    precisionOf(variable) * Math.max(Math.abs(first), Math.abs(last)),
    Math.abs(step) / 1000,
  );
  return (await agree(variable, [numbers, numbersOn({ first, step })], () => slack, context))
    ? { first, step }
    : undefined;
}

/** Changes if a value or its place does. Undefined if one is missing, or too large an integer for a double. */
export async function checksumOf(
  variable: Field,
  numbers: Numbers,
  context: Context,
): Promise<number | undefined> {
  const limit = variable.type.kind.endsWith("int64") ? Number.MAX_SAFE_INTEGER : Number.MAX_VALUE;
  const bits = new DataView(new ArrayBuffer(8));
  let [sum, whole] = [0, true];
  const add = async (region: Region, batch: Batch): Promise<void> => {
    for (const [at, value] of (await numbers(region, batch)).entries()) {
      whole &&= Math.abs(value) <= limit;
      bits.setFloat64(0, value);
      const mixed =
        Math.imul(bits.getInt32(0) ^ (Math.max(...region.start) + at), 0x9e3779b1) ^ bits.getInt32(4);
      sum = (sum + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) >>> 0;
    }
  };
  await visitRegions(variable, add, context);
  return whole ? sum : undefined;
}
