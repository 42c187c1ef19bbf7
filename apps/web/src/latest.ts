import { type Failure, failureOf } from "./failure.ts";

/** Runs one task at a time. A new one aborts the last, whose answer or failure is then never shown. */
export class Latest {
  #current: AbortController | undefined;

  abort(): void {
    this.#current?.abort();
  }

  async run<Answer>(
    task: (signal: AbortSignal) => Promise<Answer>,
    show: (answer: Answer) => void,
    fail: (failure: Failure) => void,
  ): Promise<void> {
    this.abort();
    this.#current = new AbortController();
    const { signal } = this.#current;
    try {
      const answer = await task(signal);
      if (!signal.aborted) show(answer);
    } catch (error) {
      if (!signal.aborted) fail(failureOf(error));
    }
  }
}
