import { returnSlab, takeSlab } from "@sciconv/kernels";
import type { ByteSource } from "../io/source.ts";
import type { Shelf } from "../tiles/shelf.ts";
import type { Region } from "./region.ts";

/** Bytes moved per step: enough to hide the cost of a call, few enough to stay in cache. */
export const BATCH_BYTES = 2 << 20;

/** Steps up to this size do not repay a slab. */
const SMALL_STEP_BYTES = 64 << 10;

/**
 * The memory and reads of one step of a scan. Blocks read in a batch are valid until it is recycled,
 * and its buffers then serve the next step.
 */
export class Batch {
  readonly signal: AbortSignal | undefined;
  /** How many variables this step reads. The more there are, the more it pays to fetch whole rows. */
  breadth = 1;
  /** Set if the scan has other steps, which may want the rest of a tile. */
  readonly shelf: Shelf | undefined;
  /** The part of the array that the whole scan covers; undefined for all of it. */
  readonly within: Region | undefined;
  /** The batch whose memory and reads it shares. */
  #owner: Batch | undefined;
  #slab: Uint8Array = new Uint8Array(0);
  /** Fetches the slab on first use. */
  #borrow: (() => Uint8Array | undefined) | undefined;
  #used = 0;
  readonly #shared = new Map<object, Map<string, Promise<unknown>>>();

  constructor(signal?: AbortSignal, shelf?: Shelf, within?: Region) {
    this.signal = signal;
    this.shelf = shelf;
    this.within = within;
  }

  /**
   * Runs work of many steps on a batch in whose memory the WebAssembly kernels can work.
   * No block outlives the work, since that memory then serves another batch.
   */
  async withKernels<T>(work: () => Promise<T>): Promise<T> {
    let slab: Uint8Array | undefined;
    let succeeded = false;
    this.#borrow = () => {
      slab = takeSlab();
      return slab;
    };
    try {
      const result = await work();
      succeeded = true;
      return result;
    } finally {
      this.#borrow = undefined;
      this.#slab = new Uint8Array(0);
      // After a failure, a read may still be on its way into it.
      if (slab) returnSlab(slab, succeeded);
    }
  }

  /** The same batch, for a reader of which the scan covers only this part. */
  narrowed(within: Region): Batch {
    const batch = new Batch(this.signal, this.shelf, within);
    batch.breadth = this.breadth;
    batch.#owner = this;
    return batch;
  }

  /** Aligned for any typed array, and not cleared. */
  allocate(length: number): Uint8Array {
    if (this.#owner) return this.#owner.allocate(length);
    if (this.#borrow && this.#used + length > SMALL_STEP_BYTES) {
      this.#slab = this.#borrow() ?? this.#slab;
      this.#borrow = undefined;
    }
    const start = this.#used;
    this.#used += Math.ceil(length / 8) * 8;
    return this.#used <= this.#slab.length
      ? this.#slab.subarray(start, start + length)
      : new Uint8Array(length);
  }

  /** Room to work in, which the next allocation takes back. */
  spare(length: number): Uint8Array {
    if (this.#owner) return this.#owner.spare(length);
    const used = this.#used;
    const bytes = this.allocate(length);
    this.#used = used;
    return bytes;
  }

  /** The bytes, or a copy if they would not outlive this step. */
  keep(bytes: Uint8Array): Uint8Array {
    if (this.#owner) return this.#owner.keep(bytes);
    return bytes.buffer === this.#slab.buffer ? bytes.slice() : bytes;
  }

  /** Loads what `owner` calls `key` once, however many columns ask for it. The result must not be changed. */
  once<T>(owner: object, key: string, load: () => Promise<T>): Promise<T> {
    if (this.#owner) return this.#owner.once(owner, key, load);
    const loaded = this.#shared.get(owner) ?? new Map<string, Promise<unknown>>();
    const pending = (loaded.get(key) as Promise<T> | undefined) ?? load();
    this.#shared.set(owner, loaded.set(key, pending));
    return pending;
  }

  /** Reads a range, `once`. */
  read(source: ByteSource, offset: number, length: number): Promise<Uint8Array> {
    return this.once(source, `${offset}+${length}`, async () => {
      const bytes = this.allocate(length);
      await source.read(offset, bytes, this.signal);
      return bytes;
    });
  }

  recycle(): void {
    if (this.#used > this.#slab.length && this.#used <= 16 * BATCH_BYTES) {
      this.#slab = new Uint8Array(Math.ceil(this.#used * 1.125));
    }
    this.#used = 0;
    this.#shared.clear();
  }
}
