import { IoError } from "@sciconv/convert";

/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text from a file must not move the cursor, colour the terminal or fake a line. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (char) =>
    char === "\n" ? "\\n" : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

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

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** A warning or a loss, on standard error. */
export function sayEntry(kind: string, { path, message }: { path: string; message: string }): void {
  say(`${kind}: ${path === "/" ? "" : `${path}: `}${message}`);
}
