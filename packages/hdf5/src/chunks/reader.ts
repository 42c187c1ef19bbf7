// A chunked dataset's elements as they are stored, with the filters undone.
import {
  type Batch,
  type BlockReader,
  type Box,
  gather,
  product,
  type Recent,
  settleAll,
  TileGrid,
  tiledArrayReader,
} from "@sciconv/model/internal";
import { BadChunk, missingFilter, unfilter } from "../filters/pipeline.ts";
import type { ChunkedLayout } from "../message/layout.ts";
import type { StoredDataset } from "../object/object.ts";
import type { Storage } from "../storage.ts";
import { btree1Index, btree2Index } from "./btrees.ts";
import { type ChunkIndex, flatten, type StoredChunk } from "./chunk-index.ts";
import { extensibleArrayIndex } from "./extensible-array.ts";
import { fixedArrayIndex } from "./fixed-array.ts";

const EVERY_FILTER = 0xffffffff;

async function openIndex(
  storage: Storage,
  { space }: StoredDataset,
  layout: ChunkedLayout,
): Promise<ChunkIndex> {
  const { address, chunk } = layout;
  if (address === undefined) return async () => undefined;
  const extents = space.limits.map((limit, axis) => Math.ceil(limit / chunk[axis]));
  switch (layout.index) {
    case "btree-1":
      return btree1Index(storage, address, chunk);
    case "single":
      if (product(extents) > 1) throw storage.damaged("the dataset is larger than its single chunk", address);
      return async () => ({ address, ...layout.filtered });
    case "implicit":
      return async (position) => ({
        address: address + flatten(position, extents) * product(chunk) * layout.itemBytes,
      });
    case "fixed-array":
      return fixedArrayIndex(storage, address, extents);
    case "extensible-array":
      return extensibleArrayIndex(storage, address, extents);
    case "btree-2":
      return btree2Index(storage, address);
  }
}

/** Throws if the values cannot be read at all. `fill` is one element. */
export async function chunkedReader(
  storage: Storage,
  dataset: StoredDataset,
  layout: ChunkedLayout,
  fill: Uint8Array,
  recent: Recent<Box>,
): Promise<BlockReader> {
  const { pipeline, type, space } = dataset;
  const { chunk, itemBytes } = layout;
  if (chunk.length !== space.shape.length || itemBytes !== type.size)
    throw storage.damaged("the dataset's chunks do not fit its shape and type", dataset.address);
  const chunkBytes = product(chunk) * itemBytes;
  const isRead = layout.address !== undefined && product(space.shape) > 0;
  if (isRead) storage.limit("tile", chunkBytes, `its chunks of ${chunkBytes} bytes are too large to unpack`);
  const requireFilters = (skipped = 0): void => {
    const missing = missingFilter(pipeline, skipped);
    if (missing)
      throw storage.unsupported(
        `its values need the filter ${missing}, which sciconv lacks`,
        "A program can add it with registerFilter().",
      );
  };
  // A writer that lacked an optional filter too has skipped it, which the first chunk shows.
  if (isRead && missingFilter(pipeline)) {
    const find = await openIndex(storage, dataset, layout);
    requireFilters((await find(chunk.map(() => 0)))?.skipped);
  }

  const grid = new TileGrid(space.shape, chunk);
  const unwritten: Box = { bytes: fill };
  let index: Promise<ChunkIndex> | undefined;

  async function unpack(
    stored: Uint8Array,
    { address, skipped = 0 }: StoredChunk,
    position: number[],
    batch: Batch,
  ): Promise<Box> {
    const plain =
      layout.plainEdges && position.some((number, axis) => (number + 1) * chunk[axis] > space.shape[axis]);
    if (!plain) requireFilters(skipped);
    try {
      return {
        bytes: await unfilter(stored, pipeline, plain ? EVERY_FILTER : skipped, chunkBytes, batch),
        shape: chunk,
      };
    } catch (error) {
      if (!(error instanceof BadChunk)) throw error;
      const corner = position.map((number, axis) => number * chunk[axis]).join(", ");
      throw storage.damaged(`the chunk at [${corner}] is damaged: ${error.message}`, address);
    }
  }

  async function load(tiles: readonly number[], batch: Batch): Promise<Box[]> {
    index ??= openIndex(storage, dataset, layout);
    const find = await index;
    const positions = tiles.map((tile) => grid.positionOf(tile));
    const found: (StoredChunk | undefined)[] = [];
    for (const position of positions) found.push(await find(position));
    const lengths = found.map((stored) => {
      if (!stored) return 0;
      const { address, length = chunkBytes } = stored;
      // No filter makes a chunk much larger, and many chunks are read at once.
      if (length > 2 * chunkBytes + 4096)
        throw storage.damaged(`a chunk of ${chunkBytes} bytes claims to take ${length}`, address);
      storage.require("chunk", address, length);
      return length;
    });
    const offsets = Float64Array.from(found, (stored) => storage.base + (stored?.address ?? 0));
    const bytes = await gather(storage.source, offsets, (at) => lengths[at], batch);
    let end = 0;
    return settleAll(
      found.map(async (stored, at) => {
        end += lengths[at];
        return stored
          ? unpack(bytes.subarray(end - lengths[at], end), stored, positions[at], batch)
          : unwritten;
      }),
    );
  }

  return tiledArrayReader({ grid, itemBytes, order: "little", recent, load });
}
