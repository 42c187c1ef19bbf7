// Waiting, and running things side by side.
import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";

/** A timer set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export function toTimer(seconds: number): number {
  return Math.min(Math.ceil(seconds * 1000), LONGEST_TIMER);
}

export async function sleep(seconds: number, signal: AbortSignal | undefined): Promise<void> {
  await setTimeout(toTimer(seconds), undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/** Starts items in order, and none after a failure. It settles only when all that it started have ended. */
export async function inParallel<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T, index: number) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const worker = async (): Promise<void> => {
    while (next < items.length && failures.length === 0) {
      const index = next++;
      try {
        results[index] = await work(items[index], index);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Lets at most `width` tasks run at once, first come first served. */
export class Gate {
  width: number;
  #running = 0;
  readonly #waiting: (() => void)[] = [];

  constructor(width: number) {
    this.width = width;
  }

  get running(): number {
    return this.#running;
  }

  #admit(): void {
    while (this.#running < this.width && this.#waiting.length > 0) {
      this.#running++;
      this.#waiting.shift()?.();
    }
  }

  async pass<T>(task: () => T | Promise<T>): Promise<T> {
    await new Promise<void>((resolve) => {
      this.#waiting.push(resolve);
      this.#admit();
    });
    try {
      return await task();
    } finally {
      this.#running--;
      this.#admit();
    }
  }
}

/** Follows `signal`, and takes any number of listeners without a warning from Node. */
export function unlimited(signal: AbortSignal | undefined): AbortSignal {
  const follower = AbortSignal.any(signal ? [signal] : []);
  setMaxListeners(0, follower);
  return follower;
}
