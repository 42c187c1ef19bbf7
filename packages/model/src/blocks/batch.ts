import type { ByteSource } from "../io/source.ts";

/** Bytes moved per step: enough to hide the cost of a call, few enough to stay in cache. */
export const BATCH_BYTES = 2 << 20;

/**
 * The memory and reads of one step of a scan. Blocks read in a batch are valid until it is recycled,
 * and its buffers then serve the next step.
 */
export class Batch {
  readonly signal: AbortSignal | undefined;
  /** How many variables this step reads. The more there are, the more it pays to fetch whole rows. */
  breadth = 1;
  #slab = new Uint8Array(0);
  #used = 0;
  readonly #shared = new Map<ByteSource, Map<string, Promise<Uint8Array>>>();

  constructor(signal?: AbortSignal) {
    this.signal = signal;
  }

  /** Aligned for any typed array, and not cleared. */
  allocate(length: number): Uint8Array {
    const start = this.#used;
    this.#used += Math.ceil(length / 8) * 8;
    return this.#used <= this.#slab.length
      ? this.#slab.subarray(start, start + length)
      : new Uint8Array(length);
  }

  /** Reads a range once, however many columns ask for it. The bytes must not be changed. */
  read(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
    const ranges = this.#shared.get(source) ?? new Map<string, Promise<Uint8Array>>();
    this.#shared.set(source, ranges);
    const key = `${offset}+${length}`;
    let pending = ranges.get(key);
    if (!pending) {
      const bytes = this.allocate(length);
      pending = source.read(offset, bytes, this.signal).then(() => bytes);
      ranges.set(key, pending);
    }
    return pending;
  }

  recycle(): void {
    if (this.#used > this.#slab.length && this.#used <= 16 * BATCH_BYTES) {
      this.#slab = new Uint8Array(Math.ceil(this.#used * 1.125));
    }
    this.#used = 0;
    this.#shared.clear();
  }
}
