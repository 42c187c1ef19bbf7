// Copies that follow a list of places.
import { kernelsOver } from "@sciconv/kernels";
import { copyRange } from "./copy.ts";

/** Puts ranges of `from` side by side, and returns their length. `ranges` has the start and end of each. */
export function joinRanges(to: Uint8Array, from: Uint8Array, ranges: Int32Array): number {
  const joined = kernelsOver(to, from, ranges)?.joinRanges(
    to.byteOffset,
    to.length,
    from.byteOffset,
    from.length,
    ranges.byteOffset,
    ranges.length,
  );
  if (joined !== undefined && joined >= 0) return joined;
  let at = 0;
  for (let index = 0; index < ranges.length; index += 2) {
    const length = ranges[index + 1] - ranges[index];
    if (length < 0 || ranges[index] < 0 || ranges[index + 1] > from.length || at + length > to.length)
      throw new RangeError("a range does not fit its array");
    copyRange(to, at, from, ranges[index], length);
    at += length;
  }
  return at;
}

/** A 64-bit word is two. */
export function wordsOver(
  { buffer, byteOffset, length }: Uint8Array,
  size: number,
): Int8Array | Int16Array | Int32Array {
  const Class = size === 1 ? Int8Array : size === 2 ? Int16Array : Int32Array;
  return new Class(buffer as ArrayBuffer, byteOffset, length / Class.BYTES_PER_ELEMENT);
}

/** Gives each word of `from` its place in `to`, unless that lies outside. Both are aligned. */
export function placeWords(to: Uint8Array, from: Uint8Array, places: Int32Array, size: number): void {
  const count = Math.min(places.length, from.length / size);
  const kernels = kernelsOver(to, from, places);
  if (kernels) {
    kernels.placeWords(to.byteOffset, to.length / size, from.byteOffset, places.byteOffset, count, size);
    return;
  }
  const [grid, list] = [wordsOver(to, size), wordsOver(from, size)];
  if (size < 8) for (let at = 0; at < count; at++) grid[places[at]] = list[at];
  else for (let at = 0; at < 2 * count; at++) grid[2 * places[at >> 1] + (at & 1)] = list[at];
}
