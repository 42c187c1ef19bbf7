import type { BatchOptions, BatchResult, BatchSummary } from "@sciconv/batch";
import { conduct, logLine, ProcessPool } from "@sciconv/batch/internal";
import { UsageError } from "@sciconv/convert";
import { STANDARD_STREAM } from "../../standard-streams.ts";
import { plural, printVerdict, say } from "../../terminal.ts";
import { type ConvertFlags, conversionOptions } from "../convert.ts";
import { describeCounts, StatusLine } from "./status-line.ts";

/** The flags that are not listed here have the names of the library's options. */
export interface BatchFlags extends ConvertFlags {
  readonly log?: string;
  readonly queue?: string;
  readonly queueName?: string;
}

/** Of each kind. The log has them all. */
const MAX_LINES = 10;

export async function runBatch(
  input: string,
  output: string,
  { queue, queueName, ...flags }: BatchFlags,
  processCommand: readonly string[],
  signal: AbortSignal,
): Promise<void> {
  if (queue === undefined && queueName !== undefined) throw new UsageError("--queue-name needs --queue");
  const line = new StatusLine();
  const seen = { failed: 0, skipped: 0, lost: 0, warning: 0 };
  const tell = (kind: keyof typeof seen, file: string, message: string): void => {
    if (++seen[kind] <= MAX_LINES)
      line.say(`${kind}: ${message.includes(`${file}: `) ? "" : `${file}: `}${message}`);
  };
  const printsLog = flags.log === STANDARD_STREAM;
  let unprinted: unknown;
  let printing: Promise<unknown> | undefined;
  const onResult = (result: BatchResult): void => {
    const { status, input: file, code, message = "", entries = [] } = result;
    if (unprinted) throw unprinted;
    // `head` may stop reading, but the exit status must still be about every file.
    if (printsLog)
      printing = printVerdict(logLine(result)).catch((error: unknown) => {
        unprinted = error;
      });
    if (status !== "converted" && code !== "collision") tell(status, file, message);
    for (const kind of ["lost", "warning"] as const) {
      const entry = entries.find((it) => it.kind === kind);
      if (entry) tell(kind, file, `${entry.path === "/" ? "" : `${entry.path}: `}${entry.message}`);
    }
  };
  const options = {
    ...conversionOptions(flags),
    external: flags.external,
    log: printsLog ? false : flags.log,
    signal,
    onResult,
    onProgress(counts: BatchSummary) {
      line.counts = counts;
    },
  } as BatchOptions;
  const run = async (): Promise<BatchSummary> => {
    if (queue === undefined)
      return conduct(input, output, options, () => new ProcessPool(processCommand, options.jobs));
    const { batchOnQueue } = await import("@sciconv/queue/internal");
    return batchOnQueue(input, output, { ...options, queue, queueName, onNotice: (text) => line.say(text) });
  };
  const summary = await run().finally(() => line.stop());
  await printing;
  if (unprinted) throw unprinted;
  const notes = [
    seen.lost > 0 && `; ${seen.lost} with losses`,
    seen.warning > 0 && `; ${seen.warning} with warnings`,
  ];
  const where = summary.log && Object.values(seen).some(Boolean) ? `. See ${summary.log}` : "";
  say(
    `${plural(summary.total, "file")}: ${describeCounts(summary)}${notes.filter(Boolean).join("")}${where}`,
  );
  process.exitCode = summary.failed > 0 ? 1 : 0;
}
