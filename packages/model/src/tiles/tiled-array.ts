// An array stored in tiles or chunks. A read unpacks only those it touches, and a scan unpacks each once.

import { BATCH_BYTES, Batch } from "../blocks/batch.ts";
import { type BlockReader, type ByteOrder, packed, packedBlock } from "../blocks/block.ts";
import { axesOf, joinRegions, type Region, wholeRegion } from "../blocks/region.ts";
import { overlap, settleAll } from "../blocks/scan.ts";
import { storedArrayReader } from "../blocks/stored-array.ts";
import type { Recent } from "../io/recent.ts";
import { product } from "../types.ts";
import { type Box, copyBox } from "./copy-box.ts";
import { overlapOf, TileGrid } from "./grid.ts";
import type { Shelf, Shelved } from "./shelf.ts";

/** A size for the cache of one file. */
export const RECENT_TILE_BYTES = 32 << 20;

/** Smaller tiles are cheaper to unpack again than to look up. */
const MIN_CACHED_BYTES = 4096;
const MAX_TILES_PER_LOAD = 1024;
const MIN_BUNDLED_TILES = 16;
const MAX_BUNDLE_BYTES = BATCH_BYTES;

interface TiledArray {
  readonly grid: TileGrid;
  readonly itemBytes: number;
  readonly order: ByteOrder;
  readonly recent: Recent<Box>;
  /** Unpacks tiles, given in rising order. A box may be larger than its tile, and may lie in the batch. */
  load(tiles: readonly number[], batch: Batch): Promise<Box[]>;
}

/** Tells the tiles of one array from those of others, in the caches that they share. */
let readers = 0;

/**
 * Tiles that are long on a slow axis give each step of a scan only a sliver. Bundled with their neighbours
 * on the faster axes, they are few enough to handle, also from a temporary file.
 */
function bundlesOf(grid: TileGrid, itemBytes: number, { count, step }: Region): TileGrid {
  const slowest = grid.tile.findIndex((length) => length > 1);
  // How many neighbouring tiles the scan covers along each axis.
  const across = grid.tile.map((length, axis) =>
    step[axis] > length ? 1 : Math.ceil((count[axis] * step[axis]) / length),
  );
  if (slowest < 0 || product(across.slice(slowest + 1)) < MIN_BUNDLED_TILES) return grid;
  const bundle = [...grid.tile];
  for (let axis = bundle.length - 1; axis > slowest; axis--) {
    const fit = Math.floor(MAX_BUNDLE_BYTES / (product(bundle) * itemBytes));
    bundle[axis] *= Math.max(1, Math.min(fit, across[axis]));
  }
  return new TileGrid(grid.shape, bundle);
}

/** The elements of a region that lie in a tile, by their places in the array. */
function partIn(region: Region, tile: Region): Region {
  const { inTile } = overlapOf(region, tile);
  return { ...inTile, start: inTile.start.map((index, axis) => tile.start[axis] + index) };
}

/** Whether every element of `part` is one of `whole`. */
function holds(whole: Region, part: Region): boolean {
  return part.start.every((start, axis) => {
    const first = (start - whole.start[axis]) / whole.step[axis];
    const stride = part.count[axis] > 1 ? part.step[axis] / whole.step[axis] : 0;
    return (
      Number.isInteger(first) &&
      Number.isInteger(stride) &&
      first >= 0 &&
      first + (part.count[axis] - 1) * stride < whole.count[axis]
    );
  });
}

export function tiledArrayReader({ grid, itemBytes, order, recent, load }: TiledArray): BlockReader {
  const id = readers++;
  const tileBytes = product(grid.tile) * itemBytes;
  const tilesPerLoad = Math.min(MAX_TILES_PER_LOAD, Math.ceil(BATCH_BYTES / tileBytes));

  function copyTiles(out: Uint8Array, region: Region, tiles: number[], boxes: Box[]): void {
    const target = { bytes: out, shape: region.count };
    for (const [index, tile] of tiles.entries()) {
      const { inTile, inRegion } = overlapOf(region, grid.regionOf(tile));
      copyBox(target, inRegion.start, boxes[index], inTile, itemBytes);
    }
  }

  /** Unpacks tiles and copies their share of a region into `out`. */
  async function place(
    out: Uint8Array,
    region: Region,
    tiles: number[],
    batch: Batch,
    cached: boolean,
  ): Promise<void> {
    // Tiles that take little more room than their share stay in the batch, where the kernels work.
    const inBatch = tiles.length * tileBytes <= 2 * out.length;
    const scratch = inBatch ? batch : new Batch(batch.signal);
    for (let at = 0; at < tiles.length; at += tilesPerLoad) {
      batch.signal?.throwIfAborted();
      if (!inBatch) scratch.recycle();
      const part = tiles.slice(at, at + tilesPerLoad);
      const alone = async (tile: number): Promise<Box> => (await load([tile], new Batch(batch.signal)))[0];
      const boxes = await (cached
        ? settleAll(part.map((tile) => recent.get(`${id}/${tile}`, tileBytes, () => alone(tile))))
        : load(part, scratch));
      copyTiles(out, region, part, boxes);
    }
  }

  /** The elements of a tile or bundle, with nothing between them. Tiles that the scan does not touch stay zero. They may lie in the batch. */
  async function assemble(unit: Region, within: Region, batch: Batch): Promise<Uint8Array> {
    const tiles = grid.touchedBy(partIn(within, unit));
    const length = product(unit.count) * itemBytes;
    const isTile = unit.count.every((size, axis) => size <= grid.tile[axis]);
    const [box] = isTile ? await load(tiles, batch) : [];
    if (box?.shape?.every((size, axis) => axis === 0 || size === unit.count[axis]))
      return box.bytes.subarray(0, length);
    const bytes = batch.allocate(length).fill(0);
    const whole = wholeRegion(unit.count);
    if (box) copyBox({ bytes, shape: unit.count }, whole.start, box, whole, itemBytes);
    else await place(bytes, unit, tiles, batch, false);
    return bytes;
  }

  async function readInScan(out: Uint8Array, region: Region, batch: Batch, shelf: Shelf): Promise<void> {
    // An element that is viewed in parts gives the scan more axes than the tiles have, and the reverse fewer.
    const outer = axesOf(batch.within ?? wholeRegion([]), 0, grid.shape.length);
    const stated = joinRegions(outer, wholeRegion(grid.shape.slice(outer.count.length)));
    // It is only a hint, and a reader in between may have rearranged the axes.
    const within = holds(stated, region) ? stated : wholeRegion(grid.shape);
    const units = bundlesOf(grid, itemBytes, within);
    const scanKey = `${id} ${within.start} ${within.count} ${within.step}`;
    const usedUp: number[] = [];
    const shared: ((scratch: Batch) => Promise<void>)[] = [];
    for (const index of units.touchedBy(region)) {
      const unit = units.regionOf(index);
      const { inTile, inRegion } = overlapOf(region, unit);
      const wanted = product(inTile.count);
      const total = product(overlapOf(within, unit).inTile.count);
      const key = `${scanKey}/${index}`;
      if (wanted >= total && !shelf.has(key)) {
        for (const tile of units === grid ? [index] : grid.touchedBy(partIn(region, unit))) usedUp.push(tile);
        continue;
      }
      const use = async (tile: Shelved): Promise<void> => {
        const target = { bytes: out, shape: region.count };
        if (tile instanceof Uint8Array) {
          copyBox(target, inRegion.start, { bytes: tile, shape: unit.count }, inTile, itemBytes);
          return;
        }
        const stored = storedArrayReader({ ...tile, place: "a tile", shape: unit.count, itemBytes, order });
        const bytes = packed(await stored.read(inTile, batch), batch);
        copyBox(target, inRegion.start, { bytes, shape: inTile.count }, wholeRegion(inTile.count), itemBytes);
      };
      const bytes = product(unit.count) * itemBytes;
      shared.push((scratch) => {
        const unpack = async (lasting: boolean): Promise<Uint8Array> => {
          const tile = await assemble(unit, within, scratch);
          return lasting ? scratch.keep(tile) : tile;
        };
        return shelf.take({ key, bytes, total, wanted, load: unpack }, use);
      });
    }
    await settleAll([
      place(
        out,
        region,
        usedUp.sort((a, b) => a - b),
        batch,
        false,
      ),
      // One at a time: each holds a slab, and other steps of the scan are unpacking too.
      overlap(shared, (take, scratch) => take(scratch), batch.signal, { inFlight: 1 }),
    ]);
  }

  /** For tiles that follow each other in the region. They are not copied if they do so in memory too. */
  async function readInTurn(tiles: number[], region: Region, batch: Batch): Promise<Uint8Array> {
    const boxes = await load(tiles, batch);
    const length = product(region.count) * itemBytes;
    const [{ bytes: first }] = boxes;
    const adjoin = boxes.every(
      ({ bytes, shape }, index) =>
        shape?.every((size, axis) => size === grid.tile[axis]) &&
        bytes.buffer === first.buffer &&
        bytes.byteOffset === first.byteOffset + index * tileBytes,
    );
    if (adjoin) return new Uint8Array(first.buffer, first.byteOffset, length);
    const out = batch.allocate(length);
    copyTiles(out, region, tiles, boxes);
    return out;
  }

  return {
    tile: grid.tile,
    async read(region, batch) {
      const inTurn = batch.shelf?.isEmpty && grid.inTurn(region) ? grid.touchedBy(region) : [];
      if (inTurn.length > 0 && inTurn.length <= tilesPerLoad)
        return packedBlock(await readInTurn(inTurn, region, batch), order);
      const out = batch.allocate(product(region.count) * itemBytes);
      if (out.length > 0 && batch.shelf) await readInScan(out, region, batch, batch.shelf);
      else if (out.length > 0)
        await place(out, region, grid.touchedBy(region), batch, tileBytes > MIN_CACHED_BYTES);
      return packedBlock(out, order);
    },
  };
}
