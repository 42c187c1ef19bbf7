// Checks a subscriber's options, and fills in the defaults of Table 5-3 of the ICD.
import * as z from "zod/mini";
import { abortSignal, callback, checkUsage, nonEmptyText, positiveInteger } from "../checking.ts";
import { MAX_FILE_ID } from "../protocol/file-entry.ts";
import { tagsSchema } from "../protocol/tags.ts";
import type { ConnectOptions, ListOptions, PullOptions } from "./options.ts";

const count = z.int().check(z.gte(0));
const wait = z.number().check(z.gte(0));
const interval = z.number().check(z.gt(0));

const connectSchema = z.strictObject({
  cert: nonEmptyText,
  key: nonEmptyText,
  ca: z.optional(nonEmptyText),
  passphraseFile: z.optional(nonEmptyText),
  tlsMax: z._default(z.enum(["1.2", "1.3"]), "1.3"),
  timeout: z._default(interval, 300),
  retries: z._default(count, 3),
  retryDelay: z._default(wait, 1),
  busyRetries: z._default(count, 10),
  signal: abortSignal,
  onLog: callback,
});

const listSchema = z.extend(connectSchema, {
  tags: z._default(tagsSchema, {}),
  maxfile: z.optional(positiveInteger),
  startfileid: z.optional(count.check(z.lte(MAX_FILE_ID))),
});

const pullSchema = z.extend(listSchema, {
  out: nonEmptyText,
  once: z._default(z.boolean(), false),
  parallel: z._default(positiveInteger.check(z.lte(256)), 5),
  pollShort: z._default(interval, 1),
  pollMedium: z._default(interval, 300),
  pollLong: z._default(interval, 3600),
  emptyPolls: z._default(positiveInteger, 3),
  asideWait: z._default(wait, 3600),
  groups: z._default(z.boolean(), true),
  groupWait: z._default(wait, 3600),
  derive: callback,
});

export type ConnectSettings = ConnectOptions & z.output<typeof connectSchema>;
export type ListSettings = ListOptions & z.output<typeof listSchema>;
export type PullSettings = PullOptions & z.output<typeof pullSchema>;

export const connectSettings = (options: ConnectOptions): ConnectSettings =>
  checkUsage(connectSchema, options) as ConnectSettings;

export const listSettings = (options: ListOptions): ListSettings =>
  checkUsage(listSchema, options) as ListSettings;

export const pullSettings = (options: PullOptions): PullSettings =>
  checkUsage(pullSchema, options) as PullSettings;
