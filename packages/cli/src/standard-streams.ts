// "-" as a file name.
import { type Input, type Output, UsageError } from "@sciconv/convert";

export const STANDARD_STREAM = "-";

/** A path, a URL or standard input. */
export function inputNamed(name: string): Input {
  if (name !== STANDARD_STREAM) return name;
  if (process.stdin.isTTY)
    throw new UsageError("standard input is a terminal", { hint: "Pipe a file in, or name one." });
  return process.stdin;
}

export function outputNamed(name: string): Output {
  if (name !== STANDARD_STREAM) return name;
  if (process.stdout.isTTY)
    throw new UsageError("standard output is a terminal", { hint: "Redirect it, or name a file." });
  return process.stdout;
}
