// Reading JSON, and saying in plain words why zod refuses it.
import { DamagedInputError, UsageError } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { messageOf } from "./log.ts";

const KINDS: Readonly<Record<string, string>> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
  record: "an object",
};

export const callback = z.optional(z.custom((value) => typeof value === "function", "expected a function"));
export const abortSignal = z.optional(z.instanceof(AbortSignal, { error: "expected an AbortSignal" }));
export const positiveInteger = z.int().check(z.gte(1));
export const nonEmptyText = z.string().check(z.minLength(1));

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return issue.input === undefined
        ? "it is missing"
        : `expected ${KINDS[issue.expected] ?? issue.expected}`;
    case "too_small":
      if (issue.origin === "string" || issue.origin === "array") return "it is empty";
      return `expected ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}`;
    case "too_big":
      return `expected at most ${issue.maximum}`;
    case "invalid_value":
      return `expected ${issue.values.map((value) => JSON.stringify(value)).join(" or ")}`;
    case "unrecognized_keys":
      return `unknown setting "${issue.keys[0]}"`;
    case "invalid_key":
      return issue.issues[0].message;
    default:
      return undefined;
  }
}

export type Checked<T> = { readonly value: T; readonly problem?: undefined } | { readonly problem: string };

export function check<T>(schema: z.ZodMiniType<T>, input: unknown): Checked<T> {
  const result = schema.safeParse(input, { error: wording });
  if (result.success) return { value: result.data };
  const { issues } = result.error;
  // A misspelt setting also makes the right one missing, and is the better clue.
  const { path, message } = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  // Not z.core.toDotPath: naming z.core in code would put all of zod into the command's script.
  const place = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)).join("");
  return { problem: place ? `${place.replace(/^\./, "")}: ${message}` : message };
}

export function checkUsage<T>(schema: z.ZodMiniType<T>, input: unknown, file?: string): T {
  const checked = check(schema, input);
  if (checked.problem !== undefined) throw new UsageError(checked.problem, { file });
  return checked.value;
}

/** UTF-8, or the UTF-16 with a byte-order mark that Windows tools write. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch {}
  throw new DamagedInputError("it is not UTF-8 text", { file });
}

export function parseJson(bytes: Uint8Array, file: string): unknown {
  const text = decodeText(bytes, file);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const [, reason, position] =
      /^(.*?)(?:(?: in JSON)? at position (\d+).*)?$/s.exec(messageOf(cause)) ?? [];
    const place = position && `line ${text.slice(0, Number(position)).split("\n").length}`;
    throw new DamagedInputError(`it is not valid JSON: ${reason}`, { file, place, cause });
  }
}
