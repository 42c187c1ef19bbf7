// Puts values of a fixed size behind the structure that the library has made. That needs no copies into its
// memory, and compresses on several threads.
import {
  Appender,
  type ArrayData,
  type Batch,
  type Block,
  type ByteSink,
  type PlacedArray,
  packedBlock,
  product,
  scanArrays,
  withProgress,
  writeArrays,
} from "@sciconv/model/internal";
import { writeChunkTree } from "./chunk-tree.ts";
import { ChunkCutter, ChunkQueue } from "./chunks.ts";
import { sizeOf } from "./datatypes.ts";
import { elementBytes } from "./elements.ts";
import type { PlannedDataset } from "./plan.ts";

export interface Filled extends PlannedDataset {
  readonly values: ArrayData;
}

interface Appended {
  /** For each dataset, the address of its values or of the index of its chunks. */
  readonly addresses: ReadonlyMap<string, number>;
  readonly end: number;
}

export interface Watch {
  readonly signal: AbortSignal | undefined;
  /** Hears how many more bytes are done. Those of the `items` of lists are known only as they come. */
  advance(bytes: number, items?: number): void;
}

/** A compound's members are put side by side, and anything else is read as it is. */
function asElements({ type, values }: Filled): ArrayData {
  if (type.kind !== "compound") return values;
  const { reader } = values;
  return {
    type: { kind: "opaque", size: sizeOf(type) },
    dimensions: values.dimensions,
    reader: {
      ...reader,
      read: async (region, batch) =>
        packedBlock(
          await elementBytes(type, await reader.read(region, batch), product(region.count), batch),
          "little",
        ),
    },
  };
}

async function appendWhole(
  datasets: Filled[],
  sink: ByteSink,
  start: number,
  watch: Watch,
): Promise<Appended> {
  const addresses = new Map<string, number>();
  let end = start;
  const arrays = datasets.map((dataset): PlacedArray => {
    const offset = end;
    addresses.set(dataset.path, offset);
    end += product(dataset.shape) * sizeOf(dataset.type);
    return { ...asElements(dataset), offset };
  });
  let told = 0;
  const counting = withProgress(sink, end - start, ({ done }) => {
    watch.advance(done - told);
    told = done;
  });
  await writeArrays(arrays, { sink: counting, order: "little", signal: watch.signal });
  return { addresses, end };
}

async function appendChunks(
  datasets: Filled[],
  sink: ByteSink,
  start: number,
  watch: Watch,
): Promise<Appended> {
  const out = new Appender(sink, start);
  const queue = new ChunkQueue(out, start);
  const arrays = datasets.map((dataset) => {
    const { chunk = [] } = dataset;
    return { ...asElements(dataset), dataset, chunk, cutter: new ChunkCutter(dataset, chunk, queue) };
  });
  const cut = async (
    array: (typeof arrays)[number],
    block: Block,
    batch: Batch,
    _first: number,
    count: number,
  ): Promise<void> => {
    const bytes = await elementBytes(array.type, block, count, batch);
    await array.cutter.add(bytes, batch);
    watch.advance(bytes.length);
  };
  // Only one order of writing gives the same bytes every time.
  await scanArrays(arrays, cut, { signal: watch.signal, ordered: true }).finally(() => queue.settle());
  const addresses = new Map<string, number>();
  for (const { dataset, chunk, cutter } of arrays)
    addresses.set(dataset.path, await writeChunkTree(dataset.shape, chunk, cutter.stored, out, start));
  await out.flush();
  return { addresses, end: start + out.position };
}

/** The datasets have no lists, and are not empty. */
export async function appendValues(
  datasets: Filled[],
  sink: ByteSink,
  start: number,
  watch: Watch,
): Promise<Appended> {
  const whole = await appendWhole(
    datasets.filter(({ chunk }) => !chunk),
    sink,
    start,
    watch,
  );
  const chunked = await appendChunks(
    datasets.filter(({ chunk }) => chunk),
    sink,
    whole.end,
    watch,
  );
  return { addresses: new Map([...whole.addresses, ...chunked.addresses]), end: chunked.end };
}
