import { expandLzf } from "@sciconv/codecs/lzf";
import type { FilterContext } from "./filter.ts";

/** The longest repeat, of 264 bytes, takes three. */
const MAX_RATIO = 88;

export function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Uint8Array {
  const result = new Uint8Array(Math.min(maxBytes, bytes.length * MAX_RATIO));
  return result.subarray(0, expandLzf(bytes, result));
}
