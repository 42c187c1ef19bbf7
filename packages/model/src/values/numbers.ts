import { isInteger, NUMERIC_SIZE, type NumericKind } from "../types.ts";
import { floatToHalf, halfToFloat } from "./float16.ts";

/** Any typed array that holds numbers as sciconv gives them. */
export type NumericArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** One number: a bigint for the 64-bit integer types. */
export type Scalar = number | bigint;

interface ArrayClass {
  new (length: number): NumericArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): NumericArray;
}

/** Half floats are held as float32, since not every runtime has Float16Array. */
export const ARRAY_CLASS: Readonly<Record<NumericKind, ArrayClass>> = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float16: Float32Array,
  float32: Float32Array,
  float64: Float64Array,
};

export function isBig(kind: NumericKind): boolean {
  return kind === "int64" || kind === "uint64";
}

export function kindOfArray(values: unknown): NumericKind | undefined {
  if (values instanceof Float32Array) return "float32";
  if (values instanceof Uint8ClampedArray) return "uint8";
  const kinds = Object.keys(ARRAY_CLASS) as NumericKind[];
  return kinds.find((kind) => values instanceof ARRAY_CLASS[kind]);
}

/** `value` as a `kind`, or undefined if that would change it. */
export function exactly(kind: NumericKind, value: Scalar): Scalar | undefined {
  const number = Number(value);
  if (isInteger(kind)) {
    if (!Number.isInteger(number)) return undefined;
    if (isBig(kind)) {
      const big = BigInt(value);
      return (kind === "int64" ? BigInt.asIntN(64, big) : BigInt.asUintN(64, big)) === big ? big : undefined;
    }
    const span = 2 ** (8 * NUMERIC_SIZE[kind]);
    const lowest = kind.startsWith("u") ? 0 : -span / 2;
    return number >= lowest && number < lowest + span ? number + 0 : undefined;
  }
  if (typeof value === "bigint" && (!Number.isFinite(number) || BigInt(number) !== value)) return undefined;
  if (kind === "float64" || Number.isNaN(number)) return number;
  const rounded = kind === "float32" ? Math.fround(number) : halfToFloat(floatToHalf(number));
  return rounded === number ? number : undefined;
}

/** An array of `kind`. The values must fit it: see `exactly`. */
export function arrayOf(kind: NumericKind, values: ArrayLike<Scalar>): NumericArray {
  const array = new ARRAY_CLASS[kind](values.length);
  const convert = isBig(kind) ? BigInt : Number;
  for (let index = 0; index < values.length; index++) array[index] = convert(values[index]);
  return array;
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Numbers over aligned bytes in the machine's order. Only half floats are copied. */
export function numbersOver(kind: NumericKind, bytes: Uint8Array): NumericArray {
  const length = bytes.length / NUMERIC_SIZE[kind];
  if (kind !== "float16") return new ARRAY_CLASS[kind](bytes.buffer, bytes.byteOffset, length);
  return Float32Array.from(new Uint16Array(bytes.buffer, bytes.byteOffset, length), halfToFloat);
}

/** The inverse of `numbersOver`. */
export function bytesUnder(kind: NumericKind, numbers: NumericArray): Uint8Array {
  return bytesOf(kind === "float16" ? Uint16Array.from(numbers as Float32Array, floatToHalf) : numbers);
}

/** The fewest digits that read back as the same number of this type. */
export function formatNumber(kind: NumericKind, value: Scalar): string {
  if (Object.is(value, -0)) return "-0";
  if (kind === "float32" && typeof value === "number" && Number.isFinite(value)) {
    for (let digits = 1; digits <= 9; digits++) {
      const short = Number(value.toPrecision(digits));
      if (Math.fround(short) === value) return String(short);
    }
  }
  return String(value);
}
