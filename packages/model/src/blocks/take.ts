// Picks elements out of blocks that are already in memory, and joins blocks.

import { copyRange } from "../loops/copy.ts";
import { type DataType, itemSize, listItemType, type Member, product, wordKind } from "../types.ts";
import type { Batch } from "./batch.ts";
import {
  asFixed,
  asList,
  type Block,
  joinOffsets,
  type ListBlock,
  lastAtMost,
  type MemberBlock,
  NATIVE_ORDER,
  offsetsOf,
  packed,
  packedBlock,
  packInto,
} from "./block.ts";
import type { Runs } from "./region.ts";

function perMember(type: DataType, each: (member: Member, index: number) => Block): Block {
  return { form: "members", members: (type.kind === "compound" ? type.members : []).map(each) };
}

/** `count` elements from `first` on. */
export function sliceBlock(type: DataType, block: Block, first: number, count: number, batch: Batch): Block {
  switch (block.form) {
    case "fixed": {
      const size = itemSize(type) ?? 0;
      return packedBlock(packed(block, batch).subarray(first * size, (first + count) * size), block.order);
    }
    case "list": {
      const base = block.offsets[first];
      return {
        form: "list",
        offsets: block.offsets.slice(first, first + count + 1).map((offset) => offset - base),
        items: (from, length, within) => block.items(base + from, length, within),
      };
    }
    case "members":
      return perMember(type, (member, index) => {
        const each = product(member.shape ?? []);
        return sliceBlock(member.type, block.members[index], first * each, count * each, batch);
      });
  }
}

export function concatBlocks(type: DataType, blocks: readonly Block[], batch: Batch): Block {
  if (blocks.length === 1) return blocks[0];
  if (type.kind === "compound") {
    return perMember(type, (member, index) => {
      const parts = blocks.map((block) => (block as MemberBlock).members[index]);
      return concatBlocks(member.type, parts, batch);
    });
  }
  if (itemSize(type) === undefined) return concatLists(listItemType(type), blocks.map(asList));
  const parts = blocks.map(asFixed);
  const offsets = offsetsOf(parts.map((part) => part.runs * part.runBytes));
  const bytes = batch.allocate(offsets[parts.length]);
  const order = parts[0]?.order ?? NATIVE_ORDER;
  for (const [index, part] of parts.entries())
    packInto(bytes.subarray(offsets[index]), part, order, wordKind(type));
  return packedBlock(bytes, order);
}

function concatLists(itemType: DataType, lists: readonly ListBlock[]): ListBlock {
  const bases = offsetsOf(lists.map((list) => list.offsets[list.offsets.length - 1]));
  return {
    form: "list",
    offsets: joinOffsets(lists.map((list) => list.offsets)),
    items: (first, count, batch) =>
      readAcross(itemType, bases, first, count, batch, (part, from, length) =>
        lists[part].items(from, length, batch),
      ),
  };
}

/** Reads a range of a sequence that is held in parts, where part `i` starts at `bases[i]`. */
export async function readAcross(
  type: DataType,
  bases: ArrayLike<number>,
  first: number,
  count: number,
  batch: Batch,
  readPart: (part: number, first: number, count: number) => Promise<Block>,
): Promise<Block> {
  const blocks: Block[] = [];
  for (let at = first; at < first + count; ) {
    const part = lastAtMost(bases, at);
    const length = Math.min(first + count, bases[part + 1]) - at;
    blocks.push(await readPart(part, at - bases[part], length));
    at += length;
  }
  return concatBlocks(type, blocks, batch);
}

export function takeRuns(type: DataType, block: Block, { starts, length }: Runs, batch: Batch): Block {
  if (block.form !== "fixed" || starts.length <= 1) {
    const slices = Array.from(starts, (start) => sliceBlock(type, block, start, length, batch));
    return concatBlocks(type, slices, batch);
  }
  const size = itemSize(type) ?? 0;
  const from = packed(block, batch);
  const bytes = batch.allocate(starts.length * length * size);
  for (let run = 0; run < starts.length; run++) {
    copyRange(bytes, run * length * size, from, starts[run] * size, length * size);
  }
  return packedBlock(bytes, block.order);
}
