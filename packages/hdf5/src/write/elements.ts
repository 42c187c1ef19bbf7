// Elements as the format and the C library have them: little-endian, with the members of each side by side.
import {
  type Batch,
  type Block,
  copyRuns,
  type DataType,
  type ListBlock,
  packed,
  product,
  wordKind,
} from "@sciconv/model/internal";
import { sizeOf } from "./datatypes.ts";

/** Gives what stands for each of `count` lists. */
export type PlaceLists = (type: DataType, block: ListBlock, count: number) => Promise<Uint8Array>;

/** In 32-bit WebAssembly a string is a pointer, and a list is a length and a pointer. */
export function sizeInMemory(type: DataType): number {
  return sizeOf(type, ({ kind }) => (kind === "text" ? 4 : 8));
}

export async function elementBytes(
  type: DataType,
  block: Block,
  count: number,
  batch: Batch,
  placeLists?: PlaceLists,
): Promise<Uint8Array> {
  if (block.form === "fixed") return packed(block, batch, "little", wordKind(type));
  if (block.form === "list") {
    if (!placeLists) throw new TypeError("only the library can write lists");
    return placeLists(type, block, count);
  }
  const size = sizeInMemory(type);
  const out = batch.allocate(count * size);
  let offset = 0;
  for (const [index, member] of (type.kind === "compound" ? type.members : []).entries()) {
    const each = product(member.shape ?? []);
    const cell = each * sizeInMemory(member.type);
    const cells = await elementBytes(member.type, block.members[index], count * each, batch, placeLists);
    copyRuns(out.subarray(offset), size, cells, cell, cell, count);
    offset += cell;
  }
  return out;
}
