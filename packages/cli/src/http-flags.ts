// The flags of every command that reads a URL.
import { readFile } from "node:fs/promises";
import { type HttpOptions, UsageError } from "@sciconv/convert";
import { attempt } from "@sciconv/model/node";
import type { Command } from "commander";
import { addPattern, toNumber } from "./arguments.ts";

export interface HttpFlags {
  readonly header?: readonly string[];
  readonly retries?: number;
  readonly timeout?: number;
}

export function addHttpFlags(command: Command): void {
  command
    // Not checked by Commander, whose message would quote the secret.
    .option("--header <name:value>", "URLs: send this header, or those in @FILE; may be repeated", addPattern)
    .option("--retries <count>", "URLs: how often to try a request again (default: 5)", toNumber)
    .option("--timeout <seconds>", "URLs: how long the server may stay silent (default: 30)", toNumber);
}

/** Windows tools save text as UTF-16, or with a byte-order mark. */
function decodeText(bytes: Uint8Array): string {
  const isWide = (mark: number, zero: number): boolean => bytes[0] === mark || bytes[zero] === 0;
  const encoding = isWide(0xff, 1) ? "utf-16le" : isWide(0xfe, 0) ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

const isBlank = (line: string): boolean => /^\s*(#|$)/.test(line);

/** Each line, and what to call it in an error. */
async function linesOf(argument: string): Promise<[line: string, place: string, file?: string][]> {
  if (!argument.startsWith("@")) return [[argument, "--header"]];
  const file = argument.slice(1);
  const lines = decodeText(await attempt("read", file, readFile(file))).split(/\r\n?|\n/);
  if (lines.every(isBlank)) throw new UsageError("it holds no header", { file });
  return lines.flatMap((line, index) => (isBlank(line) ? [] : [[line, `line ${index + 1}`, file]]));
}

export async function httpOptions({ header = [], retries, timeout }: HttpFlags): Promise<HttpOptions> {
  const headers = new Map<string, string>();
  for (const argument of header) {
    for (const [line, place, file] of await linesOf(argument)) {
      const [, name, value] = /^\s*([^\s:]+)\s*:(.*)$/s.exec(line) ?? [];
      if (name === undefined) throw new UsageError('expected "NAME: VALUE"', { file, place });
      const earlier = headers.get(name.toLowerCase());
      headers.set(name.toLowerCase(), earlier === undefined ? value.trim() : `${earlier}, ${value.trim()}`);
    }
  }
  return { headers: Object.fromEntries(headers), retries, timeout };
}
