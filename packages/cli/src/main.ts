import { inspect } from "node:util";
import { SciconvError, UsageError } from "@sciconv/convert";
import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { abandonOutput, say } from "./terminal.ts";

const FAILED = 1;
const WRONG_USAGE = 2;
const SIGNAL_STATUS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

function statusOf(error: unknown, signal: AbortSignal, debug: boolean): number {
  if (error instanceof CommanderError) return error.exitCode ? WRONG_USAGE : 0;
  if (signal.aborted) {
    say("sciconv: interrupted");
    return signal.reason;
  }
  // Whoever reads our output has seen enough, as with `| head`.
  const fault = error instanceof SciconvError && error.file === "(standard output)" ? error.cause : error;
  if ((fault as NodeJS.ErrnoException)?.code === "EPIPE") return 0;
  const message = error instanceof Error ? error.message : String(error);
  say(
    error instanceof SciconvError
      ? `sciconv: ${message}`
      : `sciconv: internal error: ${message}. Run again with --debug for details.`,
  );
  if (debug) for (const line of inspect(error).split("\n")) say(line);
  return error instanceof UsageError ? WRONG_USAGE : FAILED;
}

/** Runs a command line, and sets the exit status. */
export async function main(args: readonly string[]): Promise<void> {
  const interruption = new AbortController();
  for (const [name, status] of Object.entries(SIGNAL_STATUS)) {
    // The first signal lets the temporary file be removed; a second ends the process at once.
    process.once(name, () => {
      interruption.abort(status);
      abandonOutput(status);
    });
  }
  const program = createProgram(interruption.signal);
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = statusOf(error, interruption.signal, program.opts().debug === true);
    // A write to a full pipe would keep the process alive.
    if (interruption.signal.aborted) process.exit();
  }
}
