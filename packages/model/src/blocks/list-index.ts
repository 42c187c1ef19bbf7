import type { DataType } from "../types.ts";
import { type ArrayData, shapeOf } from "./array-data.ts";
import type { Batch } from "./batch.ts";
import { type Block, type BlockReader, offsetsOf } from "./block.ts";
import type { Region } from "./region.ts";
import type { Surveyor } from "./survey.ts";
import { concatBlocks } from "./take.ts";

/** Lists between two entries of an index. It keeps one number for this many. */
export const INDEX_SPAN = 4096;

type LengthsOf = (block: Block, batch: Batch) => ArrayLike<number | bigint>;

/** The regions that together hold `count` consecutive elements of an array. */
export function* flatRegions(shape: readonly number[], first: number, count: number): Generator<Region> {
  const step = shape.map(() => 1);
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((total, size) => total * size, 1));
  for (let at = first, end = first + count; at < end; ) {
    const axis = strides.findIndex((stride) => at % stride === 0 && stride <= end - at);
    const start = shape.map((size, index) => Math.floor(at / strides[index]) % size);
    const length = axis < 0 ? 1 : Math.min(shape[axis] - start[axis], Math.floor((end - at) / strides[axis]));
    yield {
      start,
      step,
      count: shape.map((size, index) => (index < axis ? 1 : index === axis ? length : size)),
    };
    at += length * (strides[axis] ?? 1);
  }
}

interface Summary {
  negative: boolean;
  longest: number;
  /** Changes if the lengths are reordered. It is stored in residue, so its formula must not change. */
  digest: number;
}

/** Where each list of an array starts if all are laid end to end, without holding a number per list. */
export class ListIndex {
  /** `starts[i]` is the total length before list `i * INDEX_SPAN`. The last entry is the total of all. */
  readonly starts: Float64Array;
  readonly summary: Readonly<Summary>;
  readonly #type: DataType;
  readonly #shape: readonly number[];
  readonly #reader: BlockReader;
  readonly #lengthsOf: LengthsOf;

  private constructor(array: ArrayData, lengthsOf: LengthsOf, sums: number[], summary: Summary) {
    this.starts = offsetsOf(sums);
    this.summary = summary;
    this.#type = array.type;
    this.#shape = shapeOf(array);
    this.#reader = array.reader;
    this.#lengthsOf = lengthsOf;
  }

  /** Scans `array`, whose blocks give one length per element through `lengthsOf`. */
  static async build(array: ArrayData, lengthsOf: LengthsOf, survey: Surveyor): Promise<ListIndex> {
    const sums: number[] = [];
    const summary: Summary = { negative: false, longest: 0, digest: 0 };
    await survey.blocks(array, (block, batch, first) => {
      const lengths = lengthsOf(block, batch);
      for (let index = 0; index < lengths.length; index++) {
        const length = Number(lengths[index]);
        const span = Math.floor((first + index) / INDEX_SPAN);
        sums[span] = (sums[span] ?? 0) + length;
        summary.negative ||= length < 0;
        if (length > summary.longest) summary.longest = length;
        const weight = Math.imul(first + index + 1, 0x9e3779b1);
        summary.digest = (summary.digest + Math.imul(weight ^ (weight >>> 15), length)) | 0;
      }
    });
    return new ListIndex(array, lengthsOf, sums, summary);
  }

  get total(): number {
    return this.starts[this.starts.length - 1];
  }

  /** Consecutive elements of the indexed array. */
  async elements(first: number, count: number, batch: Batch): Promise<Block> {
    const blocks: Block[] = [];
    for (const region of flatRegions(this.#shape, first, count))
      blocks.push(await this.#reader.read(region, batch));
    return concatBlocks(this.#type, blocks, batch);
  }

  /** The starts of `count` lists from `first` on, and the end of the last. */
  async offsets(first: number, count: number, batch: Batch): Promise<Float64Array> {
    const span = Math.floor(first / INDEX_SPAN);
    const skipped = first - span * INDEX_SPAN;
    const lengths = this.#lengthsOf(await this.elements(first - skipped, skipped + count, batch), batch);
    const base = this.starts[span];
    return offsetsOf(lengths)
      .subarray(skipped)
      .map((offset) => base + offset);
  }
}
