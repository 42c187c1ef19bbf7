// Section 4.7 of the ICD: how much one subscriber may ask at a time.
import { Refusal } from "./refusal.ts";
import type { Subscriber } from "./subscribers.ts";

export class Allowance {
  readonly subscriber: Subscriber;
  #downloads = 0;
  #secondStart = -Infinity;
  #requests = 0;

  constructor(subscriber: Subscriber) {
    this.subscriber = subscriber;
  }

  countRequest(): void {
    const { maxRequestsPerSecond } = this.subscriber;
    const now = performance.now();
    if (now - this.#secondStart >= 1000) [this.#secondStart, this.#requests] = [now, 0];
    if (++this.#requests > maxRequestsPerSecond)
      throw new Refusal(429, `more than ${maxRequestsPerSecond} requests in a second`);
  }

  async download(send: () => Promise<void>): Promise<void> {
    const { maxDownloads } = this.subscriber;
    if (this.#downloads >= maxDownloads)
      throw new Refusal(429, `more than ${maxDownloads} downloads at once`);
    this.#downloads++;
    try {
      await send();
    } finally {
      this.#downloads--;
    }
  }
}
