// Reading an array as if it had another shape, with the same elements in the same order.
import {
  type Batch,
  type Block,
  type BlockReader,
  concatBlocks,
  type DataType,
  product,
  type Region,
  runsOf,
  takeRuns,
  weightOf,
} from "@sciconv/model/internal";

/** Runs as near as this are read together, with what lies between them. */
const NEAR_BYTES = 64;

/** The fewest boxes that are, in order, the `count` elements from `first` on. */
function* boxesOf(shape: readonly number[], first: number, count: number): Generator<Region> {
  const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
  for (let at = first; at < first + count; ) {
    const left = first + count - at;
    const axis = strides.findIndex((stride) => at % stride === 0 && stride <= left);
    const start = shape.map((size, nth) => Math.floor(at / strides[nth]) % size);
    const steps = Math.min(Math.floor(left / strides[axis]), shape[axis] - start[axis]);
    yield {
      start,
      count: shape.map((size, nth) => (nth < axis ? 1 : nth === axis ? steps : size)),
      step: shape.map(() => 1),
    };
    at += steps * strides[axis];
  }
}

/** Both shapes have at least one axis. */
export function reshaped(
  reader: BlockReader,
  type: DataType,
  from: readonly number[],
  to: readonly number[],
): BlockReader {
  const readRange = async (first: number, count: number, batch: Batch): Promise<Block> => {
    const blocks: Block[] = [];
    for (const box of boxesOf(from, first, count)) blocks.push(await reader.read(box, batch));
    return concatBlocks(type, blocks, batch);
  };
  return {
    async read(region, batch) {
      const { starts, length } = runsOf(to, region);
      const blocks: Block[] = [];
      for (let at = 0, end = 1; at < starts.length; at = end++) {
        while (end < starts.length && (starts[end] - starts[end - 1] - length) * weightOf(type) <= NEAR_BYTES)
          end++;
        const first = starts[at];
        const block = await readRange(first, starts[end - 1] + length - first, batch);
        const runs = { starts: starts.subarray(at, end).map((start) => start - first), length };
        blocks.push(end - at === 1 ? block : takeRuns(type, block, runs, batch));
      }
      return concatBlocks(type, blocks, batch);
    },
  };
}
