// Hands a dataset's values to h5wasm, slab by slab, laid out as the C library wants them in memory.
import {
  BATCH_BYTES,
  Batch,
  type Block,
  copyRuns,
  type DataType,
  flatRegions,
  listBytes,
  listItemType,
  packed,
  product,
  sliceBlock,
  viewOf,
  wordKind,
} from "@sciconv/model/internal";
import { hasLists, sizeOf } from "./datatypes.ts";
import { allocate, type Library, withBytes } from "./h5wasm.ts";
import type { PlannedDataset } from "./plan.ts";

const MAX_ITEM_BYTES = 4 * BATCH_BYTES;

/** In 32-bit WebAssembly a string is a pointer, and a list is a length and a pointer. */
function sizeInMemory(type: DataType): number {
  return sizeOf(type, ({ kind }) => (kind === "text" ? 4 : 8));
}

/** The items of lists are put in the library's memory, and their addresses added to `allocated`. */
async function inMemory(
  library: Library,
  type: DataType,
  block: Block,
  count: number,
  batch: Batch,
  allocated: number[],
): Promise<Uint8Array> {
  if (block.form === "fixed") return packed(block, batch, "little", wordKind(type));
  const size = sizeInMemory(type);
  const out = batch.allocate(count * size);
  if (block.form === "members") {
    let offset = 0;
    for (const [index, member] of (type.kind === "compound" ? type.members : []).entries()) {
      const each = product(member.shape ?? []);
      const cell = each * sizeInMemory(member.type);
      const cells = await inMemory(
        library,
        member.type,
        block.members[index],
        count * each,
        batch,
        allocated,
      );
      copyRuns(out.subarray(offset), size, cells, cell, cell, count);
      offset += cell;
    }
    return out;
  }
  const { offsets } = block;
  const itemType = listItemType(type);
  const itemBytes = sizeInMemory(itemType);
  const items = await inMemory(
    library,
    itemType,
    await block.items(0, offsets[count], batch),
    offsets[count],
    batch,
    allocated,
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
}

/** Takes a dataset's elements in order. */
export class ValueWriter {
  readonly #library: Library;
  readonly #file: bigint;
  readonly #dataset: PlannedDataset;
  readonly #size: number;
  /** The chunk that is being filled. Written in parts, it would be read and compressed again for each. */
  #buffer: Uint8Array | undefined;

  constructor(library: Library, file: bigint, dataset: PlannedDataset) {
    this.#library = library;
    this.#file = file;
    this.#dataset = dataset;
    this.#size = sizeInMemory(dataset.type);
  }

  async add(block: Block, first: number, count: number, batch: Batch): Promise<void> {
    const { type, chunk } = this.#dataset;
    if (!hasLists(type)) {
      const bytes = await inMemory(this.#library, type, block, count, batch, []);
      return chunk ? this.#addToChunks(bytes, first, chunk) : this.#write(bytes, first);
    }
    const scratch = new Batch(batch.signal);
    if (count > 1 && listBytes(type, block) > MAX_ITEM_BYTES) {
      const half = Math.floor(count / 2);
      await this.add(sliceBlock(type, block, 0, half, scratch), first, half, scratch);
      return this.add(
        sliceBlock(type, block, half, count - half, scratch),
        first + half,
        count - half,
        scratch,
      );
    }
    const allocated: number[] = [];
    try {
      this.#write(await inMemory(this.#library, type, block, count, scratch, allocated), first);
    } finally {
      for (const pointer of allocated) this.#library._free(pointer);
    }
  }

  #addToChunks(bytes: Uint8Array, first: number, chunk: readonly number[]): void {
    const { shape } = this.#dataset;
    const size = this.#size;
    const cut = Math.max(
      0,
      shape.findLastIndex((length, axis) => chunk[axis] < length),
    );
    // Chunks start afresh with each step of the axes before the one that is cut.
    const span = product(shape.slice(cut));
    const most = Math.min(span, chunk[cut] * product(shape.slice(cut + 1)));
    const end = first + bytes.length / size;
    for (let at = first; at < end; ) {
      const start = at - ((at % span) % most);
      const length = Math.min(most, span - (start % span));
      const part = bytes.subarray((at - first) * size, (Math.min(end, start + length) - first) * size);
      if (part.length === length * size) this.#write(part, start);
      else {
        this.#buffer ??= new Uint8Array(most * size);
        this.#buffer.set(part, (at - start) * size);
        if (start + length <= end) this.#write(this.#buffer.subarray(0, length * size), start);
      }
      at += part.length / size;
    }
    if (end === product(shape)) this.#buffer = undefined;
  }

  #write(bytes: Uint8Array, first: number): void {
    const { path, shape } = this.#dataset;
    const big = (list: readonly number[]): bigint[] | null => (shape.length ? list.map(BigInt) : null);
    withBytes(this.#library, bytes, (pointer) => {
      let at = pointer;
      for (const { start, count, step } of flatRegions(shape, first, bytes.length / this.#size)) {
        this.#library.set_dataset_data(this.#file, path, big(count), big(start), big(step), at);
        at += BigInt(product(count) * this.#size);
      }
    });
  }
}
