// One file's conversion, as it goes to a worker. A queue stores it: every later release must read version 1.
import { isAbsolute, sep } from "node:path";
import { UnsupportedError, UsageError } from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Conversion } from "../options.ts";

export interface Task {
  readonly version: 1;
  readonly inputRoot: string;
  readonly outputRoot: string;
  /** Below the roots, with slashes. */
  readonly input: string;
  readonly output: string;
  readonly conversion: Conversion;
  /** Which output may be replaced: any, or the one with this stamp, which an earlier batch wrote. */
  readonly replaces?: true | string;
  readonly external?: string;
  /** In seconds. */
  readonly timeout?: number;
}

const path = z.string().check(z.refine((text) => !text.includes("\0")));
const absolute = path.check(z.refine((text) => isAbsolute(text)));
const below = path.check(
  z.refine((text) =>
    text
      .replaceAll(sep, "/")
      .split("/")
      .every((part) => !["", ".", ".."].includes(part)),
  ),
);

const schema = z.strictObject({
  version: z.literal(1),
  inputRoot: absolute,
  outputRoot: absolute,
  input: below,
  output: below,
  /** `convert` checks these. */
  conversion: z.record(z.string(), z.unknown()),
  replaces: z.optional(z.union([z.literal(true), z.string()])),
  external: z.optional(absolute),
  timeout: z.optional(z.number().check(z.positive(), z.maximum(2e6))),
});

export function parseTask(data: unknown): Task {
  const { version } = (data ?? {}) as { version?: unknown };
  if (typeof version === "number" && version > 1)
    throw new UnsupportedError(`the job is of version ${version}`, {
      hint: "Upgrade sciconv on the workers.",
    });
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  throw new UsageError(
    `the job is not one of sciconv's: its ${parsed.error.issues[0].path.join(".") || "form"} is wrong`,
  );
}
