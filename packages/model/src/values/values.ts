import type { NumericArray } from "./numbers.ts";

/** Lists of varying length: list `i` is `values` from `offsets[i]` up to `offsets[i + 1]`. */
export interface RaggedValues {
  readonly offsets: Float64Array;
  readonly values: Values;
}

/** The values of each member of a compound type. */
export interface CompoundValues {
  readonly members: ReadonlyMap<string, Values>;
}

/**
 * Elements in C order, flat.
 *
 * | Type | Form |
 * | --- | --- |
 * | integers, floats, enum | the matching typed array; Float32Array for float16 |
 * | complex | a float array of real, imaginary pairs |
 * | boolean | Int8Array: 1 true, 0 false, -1 undefined |
 * | bit, char, opaque | Uint8Array: a byte per bit or character, `size` bytes per opaque element |
 * | text | strings |
 * | ragged, compound | `RaggedValues`, `CompoundValues` |
 */
export type Values = NumericArray | string[] | RaggedValues | CompoundValues;
