// Specification section VII.C: the index of a dataset that cannot grow without limit.
import { product } from "@sciconv/model/internal";
import type { Storage } from "../storage.ts";
import { ArrayBlocks, isWritten } from "./array-blocks.ts";
import { type ChunkIndex, flatten } from "./chunk-index.ts";

/** `extents` is the greatest number of chunks along each axis. */
export async function fixedArrayIndex(
  storage: Storage,
  address: number,
  extents: readonly number[],
): Promise<ChunkIndex> {
  const header = await storage.readChecked(
    "fixed array header",
    "FAHD",
    address,
    8 + storage.lengthBytes + storage.addressBytes,
  );
  const blocks = new ArrayBlocks(header.skip(2), "fixed array", header.uint(1), header.uint(1));
  const count = header.length();
  const block = header.optionalAddress();
  if (count !== product(extents)) throw header.damaged(`has ${count} entries for ${product(extents)} chunks`);
  return async (position) => {
    if (block === undefined) return undefined;
    const index = flatten(position, extents);
    if (count <= blocks.pageEntries)
      return blocks.entry(await blocks.block("FADB", block, count * blocks.entryBytes), index);
    const bitmapBytes = Math.ceil(count / blocks.pageEntries / 8);
    const bitmap = (await blocks.block("FADB", block, bitmapBytes)).bytes(bitmapBytes);
    const written = isWritten(bitmap, Math.floor(index / blocks.pageEntries));
    return written ? blocks.pagedEntry(block, bitmapBytes, count, index) : undefined;
  };
}
