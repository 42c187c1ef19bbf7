// The page's end of a worker.
import { sweepScratch } from "@sciconv/model/browser";
import type { Failure } from "./failure.ts";
import type { Calls, Progress, Reply, Request } from "./protocol.ts";
import script from "./worker/main.ts?worker&url";

export interface CallOptions {
  /** Once it is aborted, the call rejects and nothing more is heard of it. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** A worker inherits the page's Content-Security-Policy only if it starts from a Blob. */
const STARTER = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL(script, location.href))};`], { type: "text/javascript" }),
);

/** A busy worker takes seconds to end and holds its files until then. The page is not told when that is. */
const SWEEP_SECONDS = [1, 3, 10, 60];

const BROKEN: Failure = {
  code: "unexpected",
  reason: "the part of the page that reads files did not load, or has stopped",
  hint: "Check the connection, and reload the page.",
};

export class Engine {
  readonly #worker = new Worker(STARTER, { type: "module" });
  readonly #listeners = new Map<number, (reply: Reply) => void>();
  readonly #life = new AbortController();
  #calls = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#listeners.get(data.id)?.(data);
    this.#worker.onerror = () => this.stop(BROKEN);
  }

  /** Rejects with a `Failure`, or with the reason of the signal or of `stop`. */
  call<Name extends keyof Calls>(
    name: Name,
    argument: Calls[Name][0],
    { signal, onProgress }: CallOptions = {},
  ): Promise<Calls[Name][1]> {
    const id = this.#calls++;
    const signals = signal ? [this.#life.signal, signal] : [this.#life.signal];
    return new Promise((resolve, reject) => {
      for (const each of signals) each.throwIfAborted();
      const forget = (): void => {
        this.#listeners.delete(id);
        for (const each of signals) each.removeEventListener("abort", abort);
      };
      const abort = (): void => {
        forget();
        this.#send({ id, abort: true });
        reject(signals.find((each) => each.aborted)?.reason);
      };
      for (const each of signals) each.addEventListener("abort", abort);
      this.#listeners.set(id, (reply) => {
        if ("progress" in reply) return onProgress?.(reply.progress);
        forget();
        if ("failure" in reply) reject(reply.failure);
        else resolve(reply.answer as Calls[Name][1]);
      });
      this.#send({ id, name, argument });
    });
  }

  #send(request: Request): void {
    this.#worker.postMessage(request);
  }

  /** Ends the worker, whatever it is doing, and frees its memory and temporary files. */
  stop(reason?: Failure): void {
    this.#life.abort(reason);
    this.#worker.terminate();
    for (const seconds of SWEEP_SECONDS) setTimeout(sweepScratch, 1000 * seconds);
  }
}
