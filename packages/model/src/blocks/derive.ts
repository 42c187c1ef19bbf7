// Readers built on other readers. They capture shapes as numbers, so later edits to a model cannot reach them.

import { type DataType, product } from "../types.ts";
import type { Batch } from "./batch.ts";
import { type Block, type BlockReader, type FixedBlock, tightened } from "./block.ts";
import { axesOf, joinRegions, runsOf, wholeRegion } from "./region.ts";
import { settleAll } from "./scan.ts";
import { concatBlocks, takeRuns } from "./take.ts";

export type ElementMap = (block: FixedBlock, batch: Batch) => FixedBlock;

export function mapBlocks(
  reader: BlockReader,
  map: (block: Block, batch: Batch) => Block | Promise<Block>,
): BlockReader {
  return {
    rowBytes: reader.rowBytes,
    tile: reader.tile,
    read: async (region, batch) => map(await reader.read(region, batch), batch),
  };
}

/** Changes each element, inside ragged lists too. */
export function mapElements(reader: BlockReader, map: ElementMap): BlockReader {
  const mapBlock = (block: Block, batch: Batch): Block => {
    if (block.form === "fixed") return map(block, batch);
    if (block.form === "members") throw new TypeError("a compound has no single kind of element");
    return {
      ...block,
      items: async (first, count, within) => mapBlock(await block.items(first, count, within), within),
    };
  };
  return mapBlocks(reader, mapBlock);
}

/** Shows `look` the elements as they are read, which costs no pass of its own. */
export function watchElements(
  reader: BlockReader,
  look: (block: FixedBlock, batch: Batch) => void,
): BlockReader {
  return mapElements(reader, (block, batch) => {
    const tight = tightened(block, batch);
    look(tight, batch);
    return tight;
  });
}

/** Views each element as an array of `parts` of `partType`: a string as characters, say. */
export function splitElements(
  reader: BlockReader,
  partType: DataType,
  parts: readonly number[],
): BlockReader {
  return {
    rowBytes: reader.rowBytes,
    async read(region, batch) {
      const rank = region.count.length - parts.length;
      const outer = axesOf(region, 0, rank);
      const inner = axesOf(region, rank);
      const block = await reader.read(outer, batch);
      if (product(inner.count) === product(parts)) return block;
      const elements = product(outer.count);
      const runs = runsOf([elements, ...parts], joinRegions(wholeRegion([elements]), inner));
      return takeRuns(partType, block, runs, batch);
    },
  };
}

/** The inverse of `splitElements`: the last dimensions, of sizes `parts`, become one element. */
export function joinElements(reader: BlockReader, parts: readonly number[]): BlockReader {
  const inner = wholeRegion(parts);
  return {
    rowBytes: reader.rowBytes,
    read: (region, batch) => reader.read(joinRegions(region, inner), batch),
  };
}

/** The readers of a compound's members, as one. */
export function joinMembers(members: readonly BlockReader[]): BlockReader {
  return {
    read: async (region, batch) => ({
      form: "members",
      members: await settleAll(members.map((member) => member.read(region, batch))),
    }),
  };
}

/** A reader over something that serves consecutive elements only. A scattered region costs its whole span. */
export function rangeReader(
  type: DataType,
  shape: readonly number[],
  readRange: (first: number, count: number, batch: Batch) => Promise<Block>,
): BlockReader {
  return {
    async read(region, batch) {
      const { starts, length } = runsOf(shape, region);
      if (starts.length === 0) return concatBlocks(type, [], batch);
      const first = starts[0];
      const block = await readRange(first, starts[starts.length - 1] + length - first, batch);
      if (starts.length === 1) return block;
      return takeRuns(type, block, { starts: starts.map((start) => start - first), length }, batch);
    },
  };
}

/** A reader for an array that has no bytes. */
export function emptyReader(type: DataType): BlockReader {
  return { read: async (_region, batch) => concatBlocks(type, [], batch) };
}
