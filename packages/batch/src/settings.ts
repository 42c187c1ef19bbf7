// Checks a batch's options, so that a mistake is one error and not one for each file.
import { realpath, stat } from "node:fs/promises";
import { resolve } from "node:path";
import type { ConvertOptions } from "@sciconv/convert";
import { checkOptions, settleOutput } from "@sciconv/convert/internal";
import { checkLimits, IoError, UsageError } from "@sciconv/model/internal";
import { attempt, externalFilesIn, toPath } from "@sciconv/model/node";
import * as z from "zod/mini";
import type { BatchOptions, Conversion } from "./options.ts";
import { realPlace } from "./paths.ts";
import { outputExtension } from "./plan/names.ts";

const flag = z.optional(z.boolean());
const globs = z.optional(z.array(z.string().check(z.minLength(1))));
const callback = z.optional(z.custom((value) => typeof value === "function"));
const count = z.int().check(z.positive());
const seconds = z.number().check(z.positive(), z.maximum(2e6));

/** What each of our own options must be. All others are the conversion's. */
const OWN = {
  extension: [z.optional(z.string().check(z.regex(/^(\.[\w+-]+)+$/))), 'such as ".nc4"'],
  keepExtension: [flag, "true or false"],
  include: [globs, "a list of globs, none empty"],
  exclude: [globs, "a list of globs, none empty"],
  followLinks: [flag, "true or false"],
  shard: [
    z.optional(
      z
        .strictObject({ index: z.int(), count })
        .check(z.refine((it) => it.index >= 0 && it.index <= it.count)),
    ),
    "an index from 0 to the count, and a count from 1 up",
  ],
  jobs: [z.optional(count), "a whole number from 1 up"],
  fileTimeout: [z.optional(seconds), "a positive number of seconds, up to 2,000,000"],
  force: [flag, "true or false"],
  external: [z.optional(z.string()), "a path"],
  log: [z.optional(z.union([z.string().check(z.minLength(1)), z.literal(false)])), "a path or false"],
  signal: [z.optional(z.instanceof(AbortSignal)), "an AbortSignal"],
  onProgress: [callback, "a function"],
  onResult: [callback, "a function"],
} as const;

export interface Settings extends Omit<BatchOptions, keyof Conversion> {
  /** Absolute, but with their links: other machines may mount them differently. */
  readonly inputRoot: string;
  readonly outputRoot: string;
  readonly realInput: string;
  readonly realOutput: string;
  readonly extension: string;
  readonly conversion: Conversion;
}

export function checkOwnOptions(options: Partial<BatchOptions>): void {
  for (const [name, [schema, expected]] of Object.entries(OWN)) {
    if (!schema.safeParse(options[name as keyof typeof OWN]).success)
      throw new UsageError(`the option ${name} must be ${expected}`);
  }
}

/** In a form that JSON keeps. */
function conversionOf(options: BatchOptions): Conversion {
  const stated = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !Object.hasOwn(OWN, name),
  );
  const conversion: ConvertOptions = Object.fromEntries(stated);
  if (conversion.openExternal || conversion.http)
    throw new UsageError("a batch takes neither openExternal nor http", {
      hint: "For the first, use external.",
    });
  if (conversion.to === undefined) throw new UsageError("a batch needs the option to");
  checkOptions(conversion);
  checkLimits(conversion.limits);
  const finite = (_name: string, value: unknown): unknown =>
    typeof value === "number" && Math.abs(value) === Infinity
      ? Math.sign(value) * Number.MAX_SAFE_INTEGER
      : value;
  return JSON.parse(JSON.stringify(conversion, finite));
}

export async function settle(
  input: string | URL,
  output: string | URL,
  options: BatchOptions,
): Promise<Settings> {
  if (typeof options !== "object" || options === null) throw new UsageError("the options must be an object");
  checkOwnOptions(options);
  const conversion = conversionOf(options);
  const extension = outputExtension(options);
  settleOutput(conversion, `*${extension}`);
  await externalFilesIn(options.external);

  const [from, to] = [input, output].map(toPath);
  if (from === "" || to === "") throw new UsageError("the name of a folder cannot be empty");
  const realInput = await attempt("open", from, realpath(from));
  if (!(await stat(realInput)).isDirectory())
    throw new IoError("it is not a folder", { file: from, hint: 'Use "sciconv convert" for one file.' });
  const realOutput = realPlace(resolve(to));
  if (realOutput === realInput)
    throw new UsageError("the output folder is the input folder", {
      file: to,
      hint: "It may be a folder inside it.",
    });
  const [inputRoot, outputRoot, external] = [
    resolve(from),
    resolve(to),
    options.external && resolve(options.external),
  ];
  return { ...options, inputRoot, outputRoot, realInput, realOutput, external, extension, conversion };
}
