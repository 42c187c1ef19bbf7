// Specification section III.A.1. These trees index old-style groups and chunks, and have no checksums.
import type { Cursor } from "../cursor.ts";
import type { Storage } from "../storage.ts";

const GROUP_TREE = 0;
export const CHUNK_TREE = 1;

interface Node {
  /** 0 for a node whose children are not nodes. */
  readonly level: number;
  readonly children: number;
  /** Keys and child addresses in turn, with a key at each end. */
  readonly entries: Cursor;
}

/** `level` is what the parent implies. Checking it also rules out loops. */
export async function readNode(
  storage: Storage,
  type: number,
  keyBytes: number,
  address: number,
  level?: number,
): Promise<Node> {
  const what = "B-tree node";
  const prefixBytes = 8 + 2 * storage.addressBytes;
  const prefix = (await storage.read(what, address, prefixBytes)).signature("TREE");
  if (prefix.uint(1) !== type) throw prefix.damaged("belongs to another kind of tree");
  const stated = prefix.uint(1);
  if (level !== undefined && stated !== level)
    throw prefix.damaged(`is at level ${stated}, where level ${level} belongs: the tree loops or is damaged`);
  const children = prefix.uint(2);
  if (children === 0 && (stated > 0 || level !== undefined)) throw prefix.damaged("is empty");
  const length = prefixBytes + children * (keyBytes + storage.addressBytes) + keyBytes;
  return { level: stated, children, entries: (await storage.read(what, address, length)).skip(prefixBytes) };
}

/** The addresses of a group's symbol table nodes, in order. */
export async function groupLeaves(storage: Storage, root: number): Promise<number[]> {
  const leaves: number[] = [];
  const seen = new Set<number>();
  const visit = async (address: number, expected?: number): Promise<void> => {
    const { level, children, entries } = await readNode(
      storage,
      GROUP_TREE,
      storage.lengthBytes,
      address,
      expected,
    );
    for (let index = 0; index < children; index++) {
      const child = entries.skip(storage.lengthBytes).address();
      if (seen.has(child)) throw entries.damaged("leads to a node for the second time: the tree loops");
      seen.add(child);
      if (level === 0) leaves.push(child);
      else await visit(child, level - 1);
    }
  };
  await visit(root);
  return leaves;
}
