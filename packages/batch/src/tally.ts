// Where every file's outcome goes: the counts, the log and the caller.
import type { BatchResult, BatchSummary } from "./options.ts";
import type { Outcome } from "./run/outcome.ts";
import type { Settings } from "./settings.ts";
import type { Log } from "./stored/log.ts";

export class Tally {
  readonly #counts = { total: 0, converted: 0, upToDate: 0, skipped: 0, failed: 0 };
  readonly #settings: Settings;
  readonly #log: Log | undefined;
  #done = 0;

  constructor(settings: Settings, log: Log | undefined) {
    this.#settings = settings;
    this.#log = log;
  }

  get summary(): BatchSummary {
    return { ...this.#counts, log: this.#log?.file };
  }

  expect(count: number): void {
    this.#counts.total += count;
  }

  /** Files may have gone since they were counted. */
  finish(): BatchSummary {
    this.#counts.total = this.#done;
    return this.summary;
  }

  add(input: string, output: string | undefined, outcome: Outcome | "upToDate"): void {
    if (outcome !== "upToDate") {
      const { status } = outcome;
      const details =
        status === "converted"
          ? { entries: outcome.entries }
          : { code: outcome.code, message: outcome.message };
      const made = status === "skipped" ? undefined : output;
      const result: BatchResult = {
        version: 1,
        time: new Date().toISOString(),
        status,
        input,
        output: made,
        ...details,
      };
      this.#log?.add(result);
      this.#settings.onResult?.(result);
    }
    this.#counts[outcome === "upToDate" ? outcome : outcome.status]++;
    this.#counts.total = Math.max(this.#counts.total, ++this.#done);
    this.#settings.onProgress?.(this.summary);
  }
}
