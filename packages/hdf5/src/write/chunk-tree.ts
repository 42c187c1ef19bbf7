// Writes the index of a dataset's chunks: a B-tree of version 1 (specification section III.A.1).
import { type Appender, encodeLatin1, ranges, TileGrid, viewOf } from "@sciconv/model/internal";
import { CHUNK_TREE } from "../btree/version-1.ts";

/** The library's default, which holds since our superblock states no other. */
const CHILDREN = 64;
const PREFIX_BYTES = 24;
const ADDRESS_BYTES = 8;
const UNDEFINED = -1n;

/** Where each chunk of a dataset is stored, in C order. */
export interface StoredChunks {
  readonly addresses: number[];
  readonly lengths: number[];
}

/** Adds the nodes to `out`, which began at the address `base`, and returns the address of the root. */
export async function writeChunkTree(
  shape: readonly number[],
  chunk: readonly number[],
  { addresses, lengths }: StoredChunks,
  out: Appender,
  base: number,
): Promise<number> {
  const grid = new TileGrid(shape, chunk);
  const keyBytes = 16 + 8 * shape.length;
  const node = new Uint8Array(PREFIX_BYTES + CHILDREN * (keyBytes + ADDRESS_BYTES) + keyBytes);
  const view = viewOf(node);
  const putKey = (at: number, index: number): void => {
    // The key after the last chunk is its far corner.
    const beyond = Number(index >= lengths.length);
    view.setUint32(at, beyond ? 0 : lengths[index], true);
    for (const [axis, position] of grid.positionOf(Math.min(index, lengths.length - 1)).entries())
      view.setBigUint64(at + 8 + 8 * axis, BigInt((position + beyond) * chunk[axis]), true);
  };

  for (let level = 0, children = addresses; ; level++) {
    const nodes: number[] = [];
    for (const [first, count] of ranges(children.length, CHILDREN)) {
      const address = base + out.position;
      node.fill(0).set([...encodeLatin1("TREE"), CHUNK_TREE, level, count]);
      view.setBigInt64(8, first > 0 ? BigInt(address - node.length) : UNDEFINED, true);
      view.setBigInt64(16, first + count < children.length ? BigInt(address + node.length) : UNDEFINED, true);
      for (let child = 0, at = PREFIX_BYTES; child <= count; child++, at += keyBytes + ADDRESS_BYTES) {
        putKey(at, (first + child) * CHILDREN ** level);
        if (child < count) view.setBigUint64(at + keyBytes, BigInt(children[first + child]), true);
      }
      await out.add(node);
      nodes.push(address);
    }
    if (nodes.length === 1) return nodes[0];
    children = nodes;
  }
}
