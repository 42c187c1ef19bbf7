// Cuts datasets into chunks and stores them in the order that they come. Several are deflated at once.
import { loadZlib, shuffle } from "@sciconv/codecs";
import {
  type Appender,
  type Batch,
  copyBox,
  copyRuns,
  product,
  settleAll,
  wholeRegion,
} from "@sciconv/model/internal";
import type { StoredChunks } from "./chunk-tree.ts";
import { sizeOf } from "./datatypes.ts";
import { isShuffled } from "./description.ts";
import type { PlannedDataset } from "./plan.ts";

/** Enough to keep Node's four threads busy. */
const MAX_WAITING = 6;

/** Appends the chunks of all the datasets. */
export class ChunkQueue {
  readonly #out: Appender;
  readonly #base: number;
  readonly #waiting: Promise<void>[] = [];
  readonly #spare: Uint8Array[] = [];

  /** `out` began at the address `base`. */
  constructor(out: Appender, base: number) {
    this.#out = out;
    this.#base = base;
  }

  /** Room for one chunk, which `store` takes back. */
  buffer(length: number): Uint8Array {
    const spare = this.#spare.pop();
    return spare?.length === length ? spare : new Uint8Array(length);
  }

  async store(chunk: Uint8Array, level: number | undefined, into: StoredChunks): Promise<void> {
    const coding =
      level === undefined ? Promise.resolve(chunk) : (await loadZlib()).deflateBytes(chunk, level);
    const storing = settleAll<unknown>([...this.#waiting.slice(-1), coding]).then(async () => {
      const coded = await coding;
      into.addresses.push(this.#base + this.#out.position);
      into.lengths.push(coded.length);
      await this.#out.add(coded);
      if (this.#spare.length < MAX_WAITING) this.#spare.push(chunk);
    });
    // Its failure is also that of each later one, and is heard there.
    storing.catch(() => {});
    this.#waiting.push(storing);
    if (this.#waiting.length > MAX_WAITING) await this.#waiting.shift();
  }

  async settle(): Promise<void> {
    await this.#waiting.at(-1);
  }
}

/** Fills what lies beyond the dataset's edge, which shows when someone appends. `used` bytes are values. */
function pad(bytes: Uint8Array, used: number, { type, shape, chunk = [], fill }: PlannedDataset): void {
  const size = sizeOf(type);
  // A small dataset has one chunk, which may have room to grow along a later axis.
  const values = chunk.some((length, axis) => axis > 0 && length > shape[axis]) && bytes.slice(0, used);
  const beyond = bytes.subarray(values ? 0 : used).fill(0);
  if (fill) copyRuns(beyond, size, fill, 0, size, beyond.length / size);
  const whole = wholeRegion(shape);
  if (values) copyBox({ bytes, shape: chunk }, whole.start, { bytes: values, shape }, whole, size);
}

/** Takes one dataset's elements in order. */
export class ChunkCutter {
  readonly stored: StoredChunks = { addresses: [], lengths: [] };
  readonly #dataset: PlannedDataset;
  readonly #queue: ChunkQueue;
  readonly #chunkBytes: number;
  /** Chunks start afresh after so many bytes: with each step of the axes before the one that is cut. */
  readonly #spanBytes: number;
  #buffer: Uint8Array | undefined;
  #inChunk = 0;
  #inSpan = 0;

  constructor(dataset: PlannedDataset, chunk: readonly number[], queue: ChunkQueue) {
    const { shape, type } = dataset;
    const cut = shape.findLastIndex((length, axis) => chunk[axis] < length);
    this.#dataset = dataset;
    this.#queue = queue;
    this.#chunkBytes = product(chunk) * sizeOf(type);
    this.#spanBytes = product(shape.slice(Math.max(0, cut))) * sizeOf(type);
  }

  async add(bytes: Uint8Array, batch: Batch): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const room = Math.min(this.#chunkBytes - this.#inChunk, this.#spanBytes - this.#inSpan);
      const part = bytes.subarray(at, at + room);
      this.#buffer ??= this.#queue.buffer(this.#chunkBytes);
      this.#buffer.set(part, this.#inChunk);
      at += part.length;
      this.#inChunk += part.length;
      this.#inSpan = (this.#inSpan + part.length) % this.#spanBytes;
      if (part.length === room) await this.#finishChunk(this.#buffer, batch);
    }
  }

  #finishChunk(chunk: Uint8Array, batch: Batch): Promise<void> {
    const { type, level } = this.#dataset;
    const size = sizeOf(type);
    if (this.#inChunk < chunk.length) pad(chunk, this.#inChunk, this.#dataset);
    if (level !== undefined && isShuffled(type)) chunk.set(shuffle(chunk, size, batch));
    this.#buffer = undefined;
    this.#inChunk = 0;
    return this.#queue.store(chunk, level, this.stored);
  }
}
