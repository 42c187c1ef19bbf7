// Writes the bytes of a heap.
import {
  asList,
  BATCH_BYTES,
  Batch,
  copyRange,
  type Destination,
  INDEX_SPAN,
  type ListBlock,
  lastAtMost,
  overlap,
  packed,
  ranges,
  wordKind,
  writeFiller,
} from "@sciconv/model/internal";
import { packBits } from "./cells.ts";
import { typeOfCode } from "./format.ts";
import type { Heap, Run } from "./heap.ts";

interface Lists {
  readonly code: string;
  readonly block: ListBlock;
  /** Running totals of bytes, for the rows of `block`. */
  readonly before: Float64Array;
}

async function itemsOf(
  { code, block }: Lists,
  first: number,
  count: number,
  batch: Batch,
): Promise<Uint8Array> {
  return packed(await block.items(first, count, batch), batch, "big", wordKind(typeOfCode(code)));
}

/** The heap bytes of the rows from `from` up to `to`. `starts` has each row's position. */
async function interleave(
  columns: readonly Lists[],
  starts: Float64Array,
  from: number,
  to: number,
  batch: Batch,
): Promise<Uint8Array> {
  const read = (lists: Lists): Promise<Uint8Array> =>
    itemsOf(lists, lists.block.offsets[from], lists.block.offsets[to] - lists.block.offsets[from], batch);
  if (columns.length === 1 && columns[0].code !== "X") return read(columns[0]);
  const bytes = batch.allocate(starts[to] - starts[from]);
  const cursors = starts.slice(from, to).map((start) => start - starts[from]);
  for (const lists of columns) {
    const items = await read(lists);
    const { before, block } = lists;
    const { offsets } = block;
    for (let row = from; row < to; row++) {
      const length = before[row + 1] - before[row];
      if (lists.code !== "X")
        copyRange(bytes, cursors[row - from], items, before[row] - before[from], length);
      else
        packBits(
          bytes,
          cursors[row - from],
          items,
          offsets[row] - offsets[from],
          offsets[row + 1] - offsets[row],
        );
      cursors[row - from] += length;
    }
  }
  return bytes;
}

/** The heap bytes of one row that is larger than a batch, in pieces. */
async function* pieces(columns: readonly Lists[], row: number, batch: Batch): AsyncGenerator<Uint8Array> {
  for (const lists of columns) {
    const { offsets } = lists.block;
    for (const [first, count] of ranges(offsets[row + 1] - offsets[row], BATCH_BYTES / 8)) {
      batch.recycle();
      const items = await itemsOf(lists, offsets[row] + first, count, batch);
      const bytes = lists.code === "X" ? batch.allocate(Math.ceil(count / 8)) : items;
      if (lists.code === "X") packBits(bytes, 0, items, 0, count);
      yield bytes;
    }
  }
}

/** Writes the gap and the heap, which start at `offset`. */
export async function writeHeap(heap: Heap, offset: number, { sink, signal }: Destination): Promise<void> {
  if (heap.image) return sink.write(offset, heap.image);
  for (const [at, length, filler] of heap.unused) await writeFiller(sink, offset + at, length, filler);
  function* steps(): Generator<[Run, number, number]> {
    for (const run of heap.runs) {
      for (const [first, count] of ranges(run.rows, INDEX_SPAN)) yield [run, run.first + first, count];
    }
  }
  // Items get a batch of their own, recycled while the rows' lengths stay in the outer one.
  const itemBatches = new WeakMap<Batch, Batch>();
  const write = async ([run, first, count]: [Run, number, number], rowBatch: Batch): Promise<void> => {
    const batch = itemBatches.get(rowBatch) ?? new Batch(signal);
    itemBatches.set(rowBatch, batch);
    const columns: Lists[] = [];
    for (const { code, index } of run.columns) {
      const block = asList(await index.elements(first, count, rowBatch));
      columns.push({ code, block, before: await index.offsets(first, count, rowBatch) });
    }
    const starts = new Float64Array(count + 1).map((_, row) =>
      columns.reduce((position, { before }) => position + before[row], offset + heap.gap + run.base),
    );
    for (let from = 0; from < count; ) {
      signal?.throwIfAborted();
      batch.recycle();
      const to = lastAtMost(starts, starts[from] + BATCH_BYTES);
      let position = starts[from];
      for await (const bytes of to > from
        ? [interleave(columns, starts, from, to, batch)]
        : pieces(columns, from, batch)) {
        if (bytes.length > 0) await sink.write(position, bytes);
        position += bytes.length;
      }
      from = Math.max(to, from + 1);
    }
  };
  await overlap(steps(), write, signal);
}

/** Undefined if lists that share bytes no longer agree on them, because one was edited. */
export async function assembled(heap: Heap, signal?: AbortSignal): Promise<Heap | undefined> {
  const image = new Uint8Array(heap.gap + heap.bytes);
  const written = new Uint8Array(image.length);
  let agree = true;
  const write = async (offset: number, bytes: Uint8Array): Promise<void> => {
    agree &&= bytes.every((byte, at) => !written[offset + at] || image[offset + at] === byte);
    image.set(bytes, offset);
    written.fill(1, offset, offset + bytes.length);
  };
  await writeHeap(heap, 0, { sink: { write }, order: "big", signal });
  return agree ? { ...heap, image } : undefined;
}
