// The length and the block size, then LZ4 blocks, each after its stored length.
import { BlockCursor, checkFilled, tooLong } from "@sciconv/codecs";
import { expandLz4 } from "@sciconv/codecs/lz4";
import type { FilterContext } from "./filter.ts";

export function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Uint8Array {
  const cursor = new BlockCursor(bytes, "big");
  const length = cursor.uint64();
  const blockBytes = cursor.uint32();
  if (length > maxBytes) throw tooLong(maxBytes);
  if (blockBytes === 0) throw new Error("its block size is zero");
  const result = new Uint8Array(length);
  for (let start = 0; start < length; start += blockBytes) {
    const target = result.subarray(start, start + blockBytes);
    const block = cursor.block();
    // A block that would not shrink is stored as it is.
    if (block.length === target.length) target.set(block);
    else checkFilled(expandLz4(block, target), target);
  }
  return result;
}
