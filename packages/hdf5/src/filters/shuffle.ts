import { unshuffle } from "@sciconv/codecs";
import type { FilterContext } from "./filter.ts";

export function decode(bytes: Uint8Array, { parameters }: FilterContext): Uint8Array {
  const [size] = parameters;
  if (parameters.length !== 1 || size === 0) throw new Error("its parameters give no element size");
  return size === 1 ? bytes : unshuffle(bytes, size);
}
