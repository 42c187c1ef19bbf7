import type { Cursor } from "../cursor.ts";

/** Where a chunk is stored. */
export interface StoredChunk {
  readonly address: number;
  /** Undefined for the full size of a chunk. */
  readonly length?: number;
  /** A bit for each filter that was not applied. */
  readonly skipped?: number;
}

/** Finds a chunk by its number along each axis. Undefined means that it was never written. */
export type ChunkIndex = (position: readonly number[]) => Promise<StoredChunk | undefined>;

/** An entry of the newer indexes: an address and, if there is room for them, a size and a filter mask. */
export function parseEntry(entry: Cursor, entryBytes: number): StoredChunk | undefined {
  const address = entry.optionalAddress();
  const lengthBytes = entryBytes - entry.storage.addressBytes - 4;
  if (address === undefined) return undefined;
  return lengthBytes > 0 ? { address, length: entry.uint(lengthBytes), skipped: entry.uint(4) } : { address };
}

/** The flat number of a position, in C order. The first extent plays no part, so it may be unlimited. */
export function flatten(position: readonly number[], extents: readonly number[]): number {
  return position.reduce((flat, number, axis) => (axis ? flat * extents[axis] + number : number), 0);
}
