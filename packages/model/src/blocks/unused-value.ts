// Finding a value that can mark what is missing, because the data does not hold it.
import { DEFAULT_FILL } from "../netcdf-conventions.ts";
import { isInteger, NUMERIC_SIZE, type NumericKind } from "../types.ts";
import { isBig, type Scalar } from "../values/numbers.ts";
import type { ArrayData } from "./array-data.ts";
import { decodeNumbers, encodeNumbers, numbersOf } from "./block.ts";
import type { Surveyor } from "./survey.ts";

type MarkedKind = Exclude<NumericKind, "float16">;

/** The value that is least likely to be data, and so the first that `unusedValue` tries. */
export function unlikelyValue(kind: MarkedKind): Scalar {
  if (!isInteger(kind)) return DEFAULT_FILL[kind];
  const bits = BigInt(8 * NUMERIC_SIZE[kind]);
  const edge = kind.startsWith("u") ? 2n ** bits - 1n : -(2n ** (bits - 1n));
  return isBig(kind) ? edge : Number(edge);
}

/** The number that the same bits are in another type. */
export function reinterpret(value: Scalar, from: NumericKind, to: NumericKind): Scalar {
  return decodeNumbers(to, encodeNumbers(from, [value], "big"), "big")[0];
}

/** The unused value nearest to `unlikelyValue`, if there is one. */
export async function unusedValue(
  array: ArrayData,
  kind: MarkedKind,
  survey: Surveyor,
): Promise<Scalar | undefined> {
  // Neighbouring floats have neighbouring bits.
  const word = isInteger(kind) ? kind : kind === "float32" ? "uint32" : "uint64";
  const edge = BigInt(reinterpret(unlikelyValue(kind), kind, word));
  const smallEdge = Number(edge);
  const tried = Math.min(2 ** (8 * NUMERIC_SIZE[kind]), 1 << 20);
  // Thousands of arrays may be asked at once, and few hold any value near the edge.
  let used = new Uint8Array(0);
  await survey.elements(array, (block, batch) => {
    const values = numbersOf(block, word, batch);
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      const distance = Math.abs(typeof value === "bigint" ? Number(value - edge) : value - smallEdge);
      if (distance >= tried) continue;
      if (used.length === 0) used = new Uint8Array(tried);
      used[distance] = 1;
    }
  });
  const free = used.length === 0 ? 0 : used.indexOf(0);
  return free < 0 ? undefined : reinterpret(edge + BigInt(word.startsWith("u") ? -free : free), word, kind);
}
