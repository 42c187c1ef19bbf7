import type { BatchSummary } from "@sciconv/batch";
import { say } from "../../terminal.ts";

const INTERVAL_MS = 250;
const ERASE = "\r\x1b[K";

export function describeCounts({ converted, upToDate, skipped, failed }: BatchSummary): string {
  return `${converted} converted, ${upToDate} up to date, ${skipped} skipped, ${failed} failed`;
}

/** A batch's progress on a terminal, below the messages that come meanwhile. */
export class StatusLine {
  counts: BatchSummary | undefined;
  readonly #timer = process.stderr.isTTY ? setInterval(() => this.#draw(), INTERVAL_MS) : undefined;

  say(line: string): void {
    if (this.#timer) process.stderr.write(ERASE);
    say(line);
  }

  stop(): void {
    if (this.#timer) process.stderr.write(ERASE);
    clearInterval(this.#timer);
  }

  #draw(): void {
    let text = "looking for files";
    if (this.counts) {
      const { total, converted, upToDate, skipped, failed } = this.counts;
      const percent = Math.floor((100 * (converted + upToDate + skipped + failed)) / (total || 1));
      text = `${percent}% of ${total}: ${describeCounts(this.counts)}`;
    }
    // A line that wraps cannot be erased.
    process.stderr.write(ERASE + text.slice(0, (process.stderr.columns || 80) - 1));
  }
}
