// The page cache is usually the fastest way to a file. But a virtual machine whose host must first supply the memory
// fills it more slowly than it writes to its disk. So whichever way holds the work up gives way to the other.
import type { FileHandle } from "node:fs/promises";
import type { ByteSink } from "../../io/sink.ts";
import { writeFully } from "../node-calls.ts";
import { WaitGauge } from "./gauge.ts";
import { LEAST_BYTES, UncachedWriter } from "./uncached.ts";

/** The excess of waiting, in milliseconds, at which a way is left. */
const PATIENCE = { cached: 4, uncached: 10 };
/** After a vain try, the cache may cost this many times what the try did before there is another. */
const BACKOFF = 10;

/** It leaves the handle open. */
export class FileWriter implements ByteSink {
  readonly #handle: FileHandle;
  readonly #gauge = new WaitGauge();
  readonly #cachedWrites = new Set<Promise<void>>();
  #uncached: UncachedWriter | undefined;
  #patience = PATIENCE.cached;
  /** Uncached writes and changes of way take turns. It stays rejected once bytes that were accepted may be lost. */
  #turns: Promise<void> | undefined;

  constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    this.#gauge.begin();
    try {
      if (!this.#turns && !this.#uncached && !this.#shouldChange(bytes))
        return await this.#writeCached(offset, bytes);
      let cached: Promise<void> | undefined;
      await this.#inTurn(async () => {
        if (this.#shouldChange(bytes)) await (this.#uncached ? this.#returnToCache() : this.#leaveCache());
        if (this.#uncached) await this.#uncached.write(offset, bytes);
        // It only starts in its turn, so that cached writes still overlap.
        else cached = this.#writeCached(offset, bytes);
      });
      await cached;
    } finally {
      this.#gauge.end(bytes.length);
    }
  }

  /** Call it before the first write if the file is also used through another handle. */
  stayCached(): void {
    this.#patience = Number.POSITIVE_INFINITY;
  }

  /** Puts all that has been written into the file. */
  async finish(): Promise<void> {
    try {
      await this.#turns;
    } finally {
      await this.#closeUncached();
    }
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const turn = (this.#turns ?? Promise.resolve()).then(work).then(() => {
      if (this.#turns === turn) this.#turns = undefined;
    });
    this.#turns = turn;
    return turn;
  }

  #writeCached(offset: number, bytes: Uint8Array): Promise<void> {
    const writing = writeFully(this.#handle, offset, bytes);
    const forget = (): void => void this.#cachedWrites.delete(writing);
    this.#cachedWrites.add(writing);
    writing.then(forget, forget);
    return writing;
  }

  #shouldChange({ length }: Uint8Array): boolean {
    if (!this.#uncached) return length >= LEAST_BYTES && this.#gauge.excess > this.#patience;
    return this.#uncached.refused || this.#gauge.excess > PATIENCE.uncached;
  }

  async #leaveCache(): Promise<void> {
    await Promise.allSettled(this.#cachedWrites);
    this.#uncached = await UncachedWriter.open(this.#handle);
    if (!this.#uncached) this.stayCached();
    this.#gauge.reset();
  }

  async #returnToCache(): Promise<void> {
    if (this.#uncached?.refused) this.stayCached();
    await this.#closeUncached();
    this.#patience += BACKOFF * this.#gauge.reset();
  }

  async #closeUncached(): Promise<void> {
    const uncached = this.#uncached;
    this.#uncached = undefined;
    await uncached?.close();
  }
}
