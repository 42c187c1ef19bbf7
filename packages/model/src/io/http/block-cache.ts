// Makes a source whose every read is dear bear many small ones.
import { abortable } from "../abortable.ts";
import { Recent } from "../recent.ts";
import type { ByteSource } from "../source.ts";

/** Small, since a slice may want a few values from each of many rows. */
const BLOCK_BYTES = 4 << 10;
const CACHE_BYTES = 16 << 20;
/** A read of this size is worth its own request, and would only push others out of the cache. */
const DIRECT_BYTES = 256 << 10;
/** In blocks: the gap that is read through to merge two requests, and the most that is read ahead or at once. */
const [GAP, MAX_AHEAD, MAX_RUN] = [4, 128, 1024];

interface Wish {
  resolve(block: Uint8Array): void;
  reject(reason: unknown): void;
}

/** Sorted blocks, as the first and last of each request. */
function runsOf(blocks: readonly number[]): [number, number][] {
  const runs: [number, number][] = [];
  for (const block of blocks) {
    const run = runs.at(-1);
    if (run && block - run[1] <= GAP + 1 && block - run[0] < MAX_RUN) run[1] = block;
    else runs.push([block, block]);
  }
  return runs;
}

export class BlockCache {
  readonly #source: Omit<ByteSource, "name">;
  readonly #blocks = new Recent<Uint8Array>(CACHE_BYTES);
  /** The blocks that have been asked for since the last requests went out. */
  #wishes = new Map<number, Wish>();
  #next: number;
  #ahead = 0;

  /** `head` is the start of the source: whole blocks, or all of it. */
  constructor(source: Omit<ByteSource, "name">, head: Uint8Array) {
    this.#source = source;
    this.#next = Math.ceil(head.length / BLOCK_BYTES);
    for (let index = 0; index < this.#next; index++)
      this.#blocks.get(index, BLOCK_BYTES, async () =>
        head.subarray(index * BLOCK_BYTES, (index + 1) * BLOCK_BYTES),
      );
  }

  async read(offset: number, target: Uint8Array, signal?: AbortSignal): Promise<void> {
    if (target.length >= DIRECT_BYTES) return this.#source.read(offset, target, signal);
    if (target.length === 0) return;
    const first = Math.floor(offset / BLOCK_BYTES);
    const length = Math.ceil((offset + target.length) / BLOCK_BYTES) - first;
    // Others may be waiting for the same blocks, so an abort leaves their request running.
    const blocks = await abortable(signal, () =>
      Promise.all(Array.from({ length }, (_, index) => this.#block(first + index))),
    );
    for (const [index, block] of blocks.entries()) {
      const at = (first + index) * BLOCK_BYTES - offset;
      target.set(block.subarray(Math.max(0, -at), target.length - at), Math.max(0, at));
    }
  }

  #block(index: number): Promise<Uint8Array> {
    const load = (): Promise<Uint8Array> =>
      new Promise((resolve, reject) => {
        if (this.#wishes.size === 0) queueMicrotask(() => this.#send());
        // A block can leave the cache, and be asked for again, before its request goes out.
        const earlier = this.#wishes.get(index);
        const both: Wish = {
          resolve: (block) => [resolve(block), earlier?.resolve(block)],
          reject: (reason) => [reject(reason), earlier?.reject(reason)],
        };
        this.#wishes.set(index, both);
      });
    return this.#blocks.get(index, BLOCK_BYTES, load);
  }

  /** Reads that carry on where the last request ended fetch more and more beyond what they ask for. */
  #readAhead(): void {
    const wanted = [...this.#wishes.keys()];
    this.#ahead = wanted[0] === this.#next ? Math.min(2 * this.#ahead + 1, MAX_AHEAD) : 0;
    const start = wanted[wanted.length - 1] + 1;
    this.#next = Math.min(start + this.#ahead, Math.ceil(this.#source.size / BLOCK_BYTES));
    for (let index = start; index < this.#next; index++) this.#block(index);
  }

  #send(): void {
    this.#readAhead();
    const wishes = this.#wishes;
    this.#wishes = new Map();
    for (const [first, last] of runsOf([...wishes.keys()].sort((a, b) => a - b))) {
      const start = first * BLOCK_BYTES;
      const bytes = new Uint8Array(Math.min((last + 1) * BLOCK_BYTES, this.#source.size) - start);
      const each = (settle: (wish: Wish, at: number) => void): void => {
        for (let index = first; index <= last; index++) {
          const wish = wishes.get(index);
          if (wish) settle(wish, index * BLOCK_BYTES - start);
        }
      };
      this.#source.read(start, bytes).then(
        () => each((wish, at) => wish.resolve(bytes.slice(at, at + BLOCK_BYTES))),
        (reason: unknown) => each((wish) => wish.reject(reason)),
      );
    }
  }
}
