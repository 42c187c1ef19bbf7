// The page cache is usually the fastest way to a file. But a virtual machine whose host must first supply the memory
// fills it more slowly than it writes to its disk. So whichever way holds the work up gives way to the other.
import type { FileHandle } from "node:fs/promises";
import type { ByteSink } from "../../io/sink.ts";
import { writeFully } from "../node-calls.ts";
import { WaitGauge } from "./gauge.ts";
import { UncachedWriter } from "./uncached.ts";

/** The excess of waiting, in milliseconds, at which a way is left. */
const PATIENCE = { cached: 4, uncached: 20 };
/** Each vain try makes us so much more patient with the cache, so that a slow disk is seldom tried. */
const BACKOFF = 4;

/** It leaves the handle open. */
export class FileWriter implements ByteSink {
  readonly #handle: FileHandle;
  readonly #gauge = new WaitGauge();
  readonly #cachedWrites = new Set<Promise<void>>();
  #uncached: UncachedWriter | undefined;
  #patience = PATIENCE.cached;
  /** Writes start one at a time. It stays rejected once bytes that were accepted may be lost. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  write(offset: number, bytes: Uint8Array): Promise<void> {
    const started = this.#turn.then(() => this.#start(offset, bytes));
    this.#turn = started;
    return this.#gauge.watch(
      bytes.length,
      started.then(({ rest }) => rest),
    );
  }

  /** Call it before the first write if the file is also used through another handle. */
  stayCached(): void {
    this.#patience = Number.POSITIVE_INFINITY;
  }

  /** Puts all that has been written into the file. */
  async finish(): Promise<void> {
    const finished = this.#turn.finally(() => this.#closeUncached());
    this.#turn = finished;
    await finished;
  }

  async #start(offset: number, bytes: Uint8Array): Promise<{ rest?: Promise<void> }> {
    if (this.#gauge.excess > (this.#uncached ? PATIENCE.uncached : this.#patience) || this.#uncached?.refused)
      await this.#changeWay();
    if (this.#uncached) {
      await this.#uncached.write(offset, bytes);
      return {};
    }
    const rest: Promise<void> = writeFully(this.#handle, offset, bytes).finally(() =>
      this.#cachedWrites.delete(rest),
    );
    this.#cachedWrites.add(rest);
    return { rest };
  }

  async #changeWay(): Promise<void> {
    if (this.#uncached) {
      if (this.#uncached.refused) this.stayCached();
      this.#patience *= BACKOFF;
      await this.#closeUncached();
    } else {
      await Promise.allSettled(this.#cachedWrites);
      this.#uncached = await UncachedWriter.open(this.#handle);
      if (!this.#uncached) this.stayCached();
    }
    this.#gauge.excess = 0;
  }

  async #closeUncached(): Promise<void> {
    const uncached = this.#uncached;
    this.#uncached = undefined;
    await uncached?.close();
  }
}
