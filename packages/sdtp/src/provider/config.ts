// Checks a provider's configuration, and fills in the ICD's defaults.
import { readFile } from "node:fs/promises";
import { dirname, resolve, sep } from "node:path";
import { UsageError } from "@sciconv/model/internal";
import { attempt, toPath } from "@sciconv/model/node";
import * as z from "zod/mini";
import { checkUsage, nonEmptyText, parseJson, positiveInteger } from "../checking.ts";
import { ALGORITHMS } from "../protocol/checksum.ts";
import { MAX_FILE_ID } from "../protocol/file-entry.ts";
import { byTag, type Tags, tagsSchema, tagValue } from "../protocol/tags.ts";
import { keyOfName } from "./distinguished-name.ts";
import type { ProviderConfig } from "./options.ts";
import { recipientsOf, type Subscriber } from "./subscribers.ts";

export interface Outgoing {
  readonly folder: string;
  readonly tags: Tags;
  readonly recipients: readonly Subscriber[];
  readonly settleSeconds: number;
  readonly removeDelivered: boolean;
}

/** With absolute paths. */
export interface Settings
  extends Pick<ProviderConfig, "cert" | "key" | "passphraseFile" | "ca" | "crl" | "state"> {
  readonly file: string | undefined;
  readonly host: string;
  readonly port: number;
  readonly basePath: string;
  readonly firstFileId: number;
  readonly subscribers: readonly Subscriber[];
  /** By `keyOfName`. */
  readonly subscribersByDn: ReadonlyMap<string, Subscriber>;
  readonly register:
    | { readonly from: number; readonly until: number; readonly status: 200 | 201 | 204 }
    | undefined;
  readonly outgoing: readonly Outgoing[];
}

export const expiryDays = z.optional(z.int().check(z.gte(0), z.lte(36_500)));

const parameters = {
  maxFiles: z.optional(positiveInteger),
  maxDownloads: z.optional(positiveInteger),
  maxRequestsPerSecond: z.optional(positiveInteger),
  expiryDays,
  checksum: z.optional(z.enum(ALGORITHMS)),
};

function oneOrMore(item: z.ZodMiniType<string>): z.ZodMiniType<string[]> {
  const toList = (value: unknown): unknown => (Array.isArray(value) || value === undefined ? value : [value]);
  return z.pipe(z.transform(toList), z.array(item).check(z.minLength(1)));
}

const TIME = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|([+-]\d\d)(?::?(\d\d))?)$/;

/** ISO 8601, also with a space for the T. Date.parse alone would guess a zone, and take 30 February. */
function toMilliseconds(text: string): number {
  const [, day, clock, hours = "+00", minutes = "00"] = TIME.exec(text) ?? [];
  const isRealDay = new Date(day).toJSON()?.slice(0, 10) === day;
  return day && isRealDay ? Date.parse(`${day}T${clock}${hours}:${minutes}`) : Number.NaN;
}

const time = z.pipe(
  z.pipe(z.string(), z.transform(toMilliseconds)),
  z.number("expected a time with its zone, such as 2030-01-31T09:00:00Z"),
);

const schema = z.strictObject({
  host: z._default(nonEmptyText, "127.0.0.1"),
  port: z._default(z.int().check(z.gte(0), z.lte(65_535)), 8443),
  basePath: z._default(
    z.string().check(z.regex(/^(\/[\w~-][\w.~-]*)*\/?$/, "expected a path such as /sdtp/v1")),
    "/sdtp/v1",
  ),
  cert: nonEmptyText,
  key: nonEmptyText,
  passphraseFile: z.optional(nonEmptyText),
  ca: nonEmptyText,
  crl: z.optional(nonEmptyText),
  state: nonEmptyText,
  firstFileId: z._default(positiveInteger.check(z.lte(MAX_FILE_ID)), 1),
  ...parameters,
  subscribers: z.array(
    z.strictObject({
      name: tagValue,
      dn: oneOrMore(
        z.string().check(z.refine(keyOfName, 'expected a distinguished name, such as "CN=ingest,O=Archive"')),
      ),
      tags: z.optional(byTag(oneOrMore(tagValue))),
      ...parameters,
    }),
  ),
  register: z.optional(
    z
      .strictObject({
        from: z._default(time, 0),
        until: time,
        status: z._default(z.literal([200, 201, 204]), 204),
      })
      .check(z.refine(({ from, until }) => from < until, "it ends before it starts")),
  ),
  outgoing: z._default(
    z.array(
      z.strictObject({
        folder: nonEmptyText,
        tags: z._default(tagsSchema, {}),
        subscribers: z.optional(z.array(z.string())),
        settleSeconds: z._default(z.number().check(z.gte(0)), 5),
        removeDelivered: z._default(z.boolean(), false),
      }),
    ),
    [],
  ),
});

type Parsed = z.output<typeof schema>;

function toSubscribers(
  config: Parsed,
  file: string | undefined,
): Pick<Settings, "subscribers" | "subscribersByDn"> {
  const subscribers: Subscriber[] = [];
  const subscribersByDn = new Map<string, Subscriber>();
  for (const [index, own] of config.subscribers.entries()) {
    const where = { file, place: `subscribers[${index}]` };
    if (subscribers.some(({ name }) => name === own.name))
      throw new UsageError(`the name "${own.name}" is taken`, where);
    const subscriber: Subscriber = {
      name: own.name,
      tags: own.tags && new Map(Object.entries(own.tags)),
      maxFiles: own.maxFiles ?? config.maxFiles ?? 10_000,
      maxDownloads: own.maxDownloads ?? config.maxDownloads ?? 5,
      maxRequestsPerSecond: own.maxRequestsPerSecond ?? config.maxRequestsPerSecond ?? Infinity,
      expiryDays: own.expiryDays ?? config.expiryDays ?? 180,
      checksum: own.checksum ?? config.checksum ?? "sha256",
    };
    subscribers.push(subscriber);
    for (const key of own.dn.flatMap((dn) => keyOfName(dn) ?? [])) {
      const holder = subscribersByDn.get(key) ?? subscriber;
      if (holder !== subscriber) throw new UsageError(`its dn is also that of "${holder.name}"`, where);
      subscribersByDn.set(key, subscriber);
    }
  }
  return { subscribers, subscribersByDn };
}

export async function loadSettings(given: string | URL | ProviderConfig): Promise<Settings> {
  const file = typeof given === "string" || given instanceof URL ? toPath(given) : undefined;
  const content = file === undefined ? given : parseJson(await attempt("read", file, readFile(file)), file);
  const config = checkUsage(schema, content, file);
  const at = (path: string): string => resolve(dirname(file ?? "."), path);
  const { subscribers, subscribersByDn } = toSubscribers(config, file);
  const state = at(config.state);
  const outgoing: Outgoing[] = [];
  for (const [index, { subscribers: names, ...watched }] of config.outgoing.entries()) {
    const [folder, where] = [at(watched.folder), { file, place: `outgoing[${index}]` }];
    if (outgoing.some((other) => other.folder === folder))
      throw new UsageError("the folder is watched already", where);
    if ((folder + sep).startsWith(state + sep))
      throw new UsageError("the state folder cannot be watched", where);
    if (folder === dirname(at(config.key)))
      throw new UsageError("the folder holds the provider's key, which would be sent", where);
    outgoing.push({ ...watched, folder, recipients: recipientsOf(subscribers, watched.tags, names, where) });
  }
  const { host, port, firstFileId, register, passphraseFile, crl } = config;
  return {
    file,
    host,
    port,
    basePath: config.basePath.replace(/\/$/, ""),
    cert: at(config.cert),
    key: at(config.key),
    passphraseFile: passphraseFile && at(passphraseFile),
    ca: at(config.ca),
    crl: crl && at(crl),
    state,
    firstFileId,
    subscribers,
    subscribersByDn,
    register,
    outgoing,
  };
}
