// The JSON Lines log. Each line is one write at the end, so processes on one machine can share a file.
import { appendFileSync } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { IoError } from "@sciconv/model/internal";
import { attempt } from "@sciconv/model/node";
import type { BatchResult } from "../options.ts";

const START = '{"version":';

/** JSON escapes the other characters that could steer a terminal or end a line. */
const UNSAFE = /[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

export function logLine(result: BatchResult): string {
  const escaped = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(result).replace(UNSAFE, escaped)}\n`;
}

export interface Log {
  readonly file: string;
  add(result: BatchResult): void;
  close(): Promise<void>;
}

async function prepare(handle: FileHandle, file: string): Promise<void> {
  const status = await handle.stat();
  if (!status.isFile() || status.size === 0) return;
  const textAt = async (position: number, length: number): Promise<string> => {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position);
    return buffer.toString("latin1", 0, bytesRead);
  };
  if (!START.startsWith(await textAt(0, START.length)))
    throw new IoError("it exists and is not the log of a batch", { file, hint: "Choose another name." });
  // A full disk may have cut the last line short.
  if ((await textAt(status.size - 1, 1)) !== "\n") await handle.appendFile("\n");
}

export async function openLog(file: string): Promise<Log> {
  const handle = await attempt("open the log", file, open(file, "a+"));
  await attempt("open the log", file, prepare(handle, file)).catch(async (error: unknown) => {
    await handle.close();
    throw error;
  });
  return {
    file,
    add(result) {
      try {
        appendFileSync(handle.fd, logLine(result));
      } catch (cause) {
        throw new IoError(`cannot write the log: ${(cause as Error).message}`, { file, cause });
      }
    },
    close: () => attempt("write the log", file, handle.close()),
  };
}
