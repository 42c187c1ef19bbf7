import { IoError, type Warning } from "@sciconv/convert";
import { plural, printable } from "@sciconv/view/info";

export { plural, printable };

/** Without a listener, an error on a stream would end the process before it has tidied up. */
function heard(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  return stream.listenerCount("error") === 0 ? stream.on("error", () => {}) : stream;
}

/** One line on standard error. */
export function say(line: string): void {
  heard(process.stderr).write(`${printable(line)}\n`);
}

let failWrite: ((reason: unknown) => void) | undefined;

/** Fails the write that is under way, whose reader may never take it. */
export function abandonOutput(reason: unknown): void {
  failWrite?.(reason);
}

export function writeOut(data: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    failWrite = reject;
    heard(process.stdout).write(data, (cause?: NodeJS.ErrnoException | null) => {
      if (!cause) resolve();
      else
        reject(
          cause.code === "EPIPE"
            ? cause
            : new IoError(`cannot write: ${cause.message}`, { file: "(standard output)", cause }),
        );
    });
  });
}

/** `head` may stop reading, but the exit status must still be the verdict. */
export function printVerdict(text: string): Promise<void> {
  return writeOut(text).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && !process.stdout.destroyed) throw error;
  });
}

/** Indented JSON that is as safe on a terminal as `printable` text. */
export function toJson(value: unknown): string {
  const lines = JSON.stringify(value, undefined, 2).split("\n");
  return `${lines.map(printable).join("\n")}\n`;
}

/** A warning or a loss, on standard error. */
export function sayEntry(kind: string, { path, message }: { path: string; message: string }): void {
  say(`${kind}: ${path === "/" ? "" : `${path}: `}${message}`);
}

const MAX_WARNINGS = 10;

/** The first few, unless `all` are wanted. */
export function sayWarnings(warnings: readonly Warning[], all = false): void {
  const shown = all ? warnings : warnings.slice(0, MAX_WARNINGS);
  for (const warning of shown) sayEntry("warning", warning);
  const hidden = warnings.length - shown.length;
  if (hidden > 0) say(`... and ${plural(hidden, "more warning")} (info --all lists those of the headers)`);
}
