import { randomUUID } from "node:crypto";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { UsageError } from "@sciconv/model/internal";
import { attempt, statIfAny } from "@sciconv/model/node";
import * as z from "zod/mini";
import { abortSignal, checkUsage, nonEmptyText } from "../checking.ts";
import { tagsSchema } from "../protocol/tags.ts";
import { withDatabase } from "../store/database.ts";
import { inParallel } from "../tasks.ts";
import { expiryDays, loadSettings } from "./config.ts";
import { FILES_AT_ONCE, takeIn, toSource } from "./intake.ts";
import type { ProviderConfig } from "./options.ts";
import { recipientsOf } from "./subscribers.ts";

/** How `stage` labels files, and for whom it queues them. */
export interface StageOptions {
  /** Subscribers are sent files, and ask for them, by these. */
  readonly tags?: Readonly<Record<string, string>>;
  /** Their names. Default: all whose tags allow the files. */
  readonly subscribers?: readonly string[];
  /** For the `extra` field of each entry. */
  readonly extra?: Readonly<Record<string, unknown>>;
  /** Mark the files as one group of related files. */
  readonly group?: boolean;
  /** Default: what is agreed with each subscriber. */
  readonly expiryDays?: number;
  /** Serve the files from where they are, without a copy. They must then stay as they are until delivered. */
  readonly inPlace?: boolean;
  readonly signal?: AbortSignal;
}

/** A file that `stage` has queued. */
export interface StagedFile {
  readonly fileid: number;
  readonly name: string;
  /** The names of those in whose queues it is. */
  readonly subscribers: readonly string[];
}

const schema = z.strictObject({
  tags: z._default(tagsSchema, {}),
  subscribers: z.optional(z.array(z.string())),
  extra: z.optional(z.record(z.string(), z.json())),
  group: z.optional(z.boolean()),
  expiryDays,
  inPlace: z.optional(z.boolean()),
  signal: abortSignal,
});

async function filesAt(path: string): Promise<string[]> {
  if (!(await statIfAny(path))?.isDirectory()) return [path];
  const names = (await attempt("list", path, readdir(path))).filter((name) => !name.startsWith("."));
  return names.sort().map((name) => join(path, name));
}

/**
 * Adds files to the queues, all of them or none, whether or not a provider is running.
 * A folder stands for the files in it, but for hidden ones, in order of name.
 */
export async function stage(
  config: string | URL | ProviderConfig,
  paths: readonly string[],
  options: StageOptions = {},
): Promise<StagedFile[]> {
  const { subscribers, extra, group, ...rest } = checkUsage(schema, options);
  checkUsage(z.object({ paths: z.array(nonEmptyText) }), { paths });
  if (group && extra?.group !== undefined) throw new UsageError("the extra field names a group already");
  const { state, firstFileId, file, ...settings } = await loadSettings(config);
  const recipients = recipientsOf(settings.subscribers, rest.tags, subscribers, { file });
  const files = (await inParallel(paths, FILES_AT_ONCE, filesAt)).flat();
  const sources = await inParallel(files, FILES_AT_ONCE, toSource);
  if (sources.length === 0) return [];
  const groupid = randomUUID();
  const extraOf = (index: number): object | undefined =>
    group ? { ...extra, group: { groupid, i: index + 1, n: sources.length } } : extra;
  const staged = await withDatabase(state, (store) =>
    takeIn(store, { ...rest, sources, recipients, firstFileId, extraOf }),
  );
  const names = recipients.map(({ name }) => name);
  return staged.map(({ fileid, name }) => ({ fileid, name, subscribers: names }));
}
