// Chunks indexed by B-trees: version 1 in older files, version 2 for several unlimited axes.
import { CHUNK_TREE, readNode } from "../btree/version-1.ts";
import { Btree } from "../btree/version-2.ts";
import type { Storage } from "../storage.ts";
import { type ChunkIndex, parseEntry, type StoredChunk } from "./chunk-index.ts";

const [PLAIN_CHUNKS, FILTERED_CHUNKS] = [10, 11];
/** The library's usual 64 entries, parsed. */
const USUAL_NODE_BYTES = 6 << 10;

interface ChunkNode {
  readonly address: number;
  readonly level: number;
  /** The position of each child's first chunk, one after another. */
  readonly keys: Float64Array;
  readonly children: readonly StoredChunk[];
}

function compareAt(keys: ArrayLike<number>, at: number, position: ArrayLike<number>): number {
  for (let axis = 0; axis < position.length; axis++)
    if (position[axis] !== keys[at + axis]) return position[axis] - keys[at + axis];
  return 0;
}

async function readChunkNode(
  storage: Storage,
  chunk: readonly number[],
  address: number,
  expected?: number,
): Promise<ChunkNode> {
  const rank = chunk.length;
  const {
    level,
    children: count,
    entries,
  } = await readNode(storage, CHUNK_TREE, 16 + 8 * rank, address, expected);
  const keys = new Float64Array(count * rank);
  const children = Array.from({ length: count }, (_, index): StoredChunk => {
    const [length, skipped] = [entries.uint(4), entries.uint(4)];
    const key = keys.subarray(index * rank, (index + 1) * rank);
    for (let axis = 0; axis < rank; axis++) key[axis] = entries.uint(8) / chunk[axis];
    // A damaged key would hide its chunk, which would then read as fill.
    if (!key.every(Number.isSafeInteger) || (index > 0 && compareAt(keys, (index - 1) * rank, key) <= 0))
      throw entries.damaged("has keys that are out of order, or name no chunk");
    return { length, skipped, address: entries.skip(8).address() };
  });
  return { address, level, keys, children };
}

/** Whether a child's keys lie between its own key in the parent and the next. */
function liesBetween({ keys, children }: ChunkNode, index: number, child: ChunkNode, rank: number): boolean {
  const isLast = index === children.length - 1;
  return (
    compareAt(keys, index * rank, child.keys.subarray(0, rank)) >= 0 &&
    (isLast || compareAt(keys, (index + 1) * rank, child.keys.subarray(-rank)) < 0)
  );
}

export function btree1Index(storage: Storage, root: number, chunk: readonly number[]): ChunkIndex {
  const nodeAt = (address: number, level?: number): Promise<ChunkNode> =>
    storage.cached(`chunks ${address} ${level} ${chunk}`, USUAL_NODE_BYTES, () =>
      readChunkNode(storage, chunk, address, level),
    );
  const childFor = ({ keys, children }: ChunkNode, position: readonly number[]): number => {
    let low = 0;
    for (let high = children.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (compareAt(keys, middle * chunk.length, position) < 0) high = middle;
      else low = middle + 1;
    }
    return low - 1;
  };
  const chunkIn = (leaf: ChunkNode | undefined, position: readonly number[]): StoredChunk | undefined => {
    const child = leaf ? childFor(leaf, position) : -1;
    return leaf && child >= 0 && compareAt(leaf.keys, child * chunk.length, position) === 0
      ? leaf.children[child]
      : undefined;
  };
  let lastLeaf: ChunkNode | undefined;
  return async (position) => {
    // Neighbours are usually asked for in turn.
    const near = chunkIn(lastLeaf, position);
    if (near) return near;
    let node = await nodeAt(root);
    while (node.level > 0) {
      const index = Math.max(0, childFor(node, position));
      const child = await nodeAt(node.children[index].address, node.level - 1);
      if (!liesBetween(node, index, child, chunk.length))
        throw storage.damaged("the B-tree node has keys that its parent does not lead to", child.address);
      node = child;
    }
    lastLeaf = node;
    return chunkIn(node, position);
  };
}

export async function btree2Index(storage: Storage, address: number): Promise<ChunkIndex> {
  const tree = await Btree.open(storage, address, [PLAIN_CHUNKS, FILTERED_CHUNKS]);
  return async (position) => {
    const entryBytes = tree.recordBytes - 8 * position.length;
    const record = await tree.find((candidate) =>
      compareAt(candidate.skip(entryBytes).uints(position.length, 8), 0, position),
    );
    return record && parseEntry(record, entryBytes);
  };
}
