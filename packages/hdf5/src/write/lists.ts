// Hands values with strings or lists to h5wasm, slab by slab. The library keeps those in its heaps.
import {
  BATCH_BYTES,
  Batch,
  type Block,
  flatRegions,
  listBytes,
  listItemType,
  product,
  ranges,
  sliceBlock,
  viewOf,
} from "@sciconv/model/internal";
import { elementBytes, type PlaceLists, sizeInMemory } from "./elements.ts";
import { allocate, type Library, withBytes } from "./h5wasm.ts";
import type { PlannedDataset } from "./plan.ts";

const MAX_ITEM_BYTES = 4 * BATCH_BYTES;

/** The items of lists are put in the library's memory, and their addresses added to `allocated`. */
function listsIn(library: Library, batch: Batch, allocated: number[]): PlaceLists {
  const place: PlaceLists = async (type, block, count) => {
    const size = sizeInMemory(type);
    const out = batch.allocate(count * size);
    const { offsets } = block;
    const itemType = listItemType(type);
    const itemBytes = sizeInMemory(itemType);
    const items = await elementBytes(
      itemType,
      await block.items(0, offsets[count], batch),
      offsets[count],
      batch,
      place,
    );
    const terminator = Number(type.kind === "text");
    const base = allocate(library, items.length + count * terminator);
    allocated.push(base);
    const [memory, view] = [library.HEAPU8, viewOf(out)];
    memory.set(items, base);
    // From the last on, so that strings can be moved apart to make room for their NULs.
    for (let list = count - 1; list >= 0; list--) {
      const [start, end] = [base + offsets[list] * itemBytes, base + offsets[list + 1] * itemBytes];
      if (terminator) memory.copyWithin(start + list, start, end)[end + list] = 0;
      else view.setUint32(list * size, offsets[list + 1] - offsets[list], true);
      view.setUint32((list + 1) * size - 4, start + list * terminator, true);
    }
    return out;
  };
  return place;
}

/** Writes a dataset's elements from the flat index `first` on. */
export async function writeLists(
  library: Library,
  file: bigint,
  dataset: PlannedDataset,
  { block, first, count }: { block: Block; first: number; count: number },
  signal: AbortSignal | undefined,
): Promise<void> {
  const { type, path, shape } = dataset;
  const scratch = new Batch(signal);
  if (count > 1 && listBytes(type, block) > MAX_ITEM_BYTES) {
    for (const [from, length] of ranges(count, Math.ceil(count / 2))) {
      const half = {
        block: sliceBlock(type, block, from, length, scratch),
        first: first + from,
        count: length,
      };
      await writeLists(library, file, dataset, half, signal);
    }
    return;
  }
  const allocated: number[] = [];
  const big = (list: readonly number[]): bigint[] | null => (shape.length ? list.map(BigInt) : null);
  try {
    const bytes = await elementBytes(type, block, count, scratch, listsIn(library, scratch, allocated));
    withBytes(library, bytes, (pointer) => {
      let at = pointer;
      for (const slab of flatRegions(shape, first, count)) {
        library.set_dataset_data(file, path, big(slab.count), big(slab.start), big(slab.step), at);
        at += BigInt(product(slab.count) * sizeInMemory(type));
      }
    });
  } finally {
    for (const pointer of allocated) library._free(pointer);
  }
}
