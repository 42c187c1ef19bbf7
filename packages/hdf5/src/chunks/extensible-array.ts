// Specification section VII.D: the index of a dataset with one unlimited axis.
// The first entries are in the index block. The rest are in data blocks, grouped in tiers that double in size.
import { log2 } from "../cursor.ts";
import type { Storage } from "../storage.ts";
import { ArrayBlocks, isWritten } from "./array-blocks.ts";
import { type ChunkIndex, flatten } from "./chunk-index.ts";

function blocksInTier(tier: number): number {
  return 2 ** Math.floor(tier / 2);
}

/** `extents` is the greatest number of chunks along each axis. */
export async function extensibleArrayIndex(
  storage: Storage,
  address: number,
  extents: readonly number[],
): Promise<ChunkIndex> {
  const { addressBytes, lengthBytes } = storage;
  const header = await storage.readChecked(
    "extensible array header",
    "EAHD",
    address,
    12 + 6 * lengthBytes + addressBytes,
  );
  const [entryBytes, indexBits, ownEntries, leastEntries, leastPointers, pageBits] = header
    .skip(2)
    .uints(6, 1);
  const root = header.skip(6 * lengthBytes).optionalAddress();
  const blocks = new ArrayBlocks(header, "extensible array", entryBytes, pageBits);
  const offsetBytes = Math.ceil(indexBits / 8);
  // The index block points at the data blocks of the first tiers itself, and at a secondary block for each other.
  const directTiers = 2 * log2(leastPointers);
  const directBlocks = 2 * (leastPointers - 1);
  const otherTiers = 1 + indexBits - log2(leastEntries) - directTiers;
  const unlimited = extents.indexOf(Infinity);
  if (leastEntries === 0 || leastPointers === 0 || otherTiers < 0 || unlimited < 0)
    throw header.damaged("describes no possible array");
  const unlimitedFirst = (list: readonly number[]): number[] => [
    list[unlimited],
    ...list.toSpliced(unlimited, 1),
  ];
  const ordered = unlimitedFirst(extents);

  return async (position) => {
    if (root === undefined) return undefined;
    const top = await blocks.block(
      "EAIB",
      root,
      ownEntries * entryBytes + (directBlocks + otherTiers) * addressBytes,
    );
    const flat = flatten(unlimitedFirst(position), ordered);
    if (flat < ownEntries) return blocks.entry(top, flat);
    const pointers = top.skip(ownEntries * entryBytes);
    const tier = log2(Math.floor((flat - ownEntries) / leastEntries) + 1);
    const inTier = flat - ownEntries - leastEntries * (2 ** tier - 1);
    const entries = leastEntries * 2 ** Math.ceil(tier / 2);
    const [block, index] = [Math.floor(inTier / entries), inTier % entries];
    const pages = entries > blocks.pageEntries ? entries / blocks.pageEntries : 0;

    let data: number | undefined;
    if (tier < directTiers) {
      let before = 0;
      for (let earlier = 0; earlier < tier; earlier++) before += blocksInTier(earlier);
      data = pointers.skip((before + block) * addressBytes).optionalAddress();
    } else {
      const second = pointers.skip((directBlocks + tier - directTiers) * addressBytes).optionalAddress();
      if (second === undefined) return undefined;
      const bitmapBytes = blocksInTier(tier) * Math.ceil(pages / 8);
      const secondary = await blocks.block(
        "EASB",
        second,
        offsetBytes + bitmapBytes + blocksInTier(tier) * addressBytes,
      );
      const bitmap = secondary.skip(offsetBytes).bytes(bitmapBytes);
      if (pages && !isWritten(bitmap, block * pages + Math.floor(index / blocks.pageEntries)))
        return undefined;
      data = secondary.skip(block * addressBytes).optionalAddress();
    }
    if (data === undefined) return undefined;
    if (pages) return blocks.pagedEntry(data, offsetBytes, entries, index);
    return blocks.entry(
      (await blocks.block("EADB", data, offsetBytes + entries * entryBytes)).skip(offsetBytes),
      index,
    );
  };
}
