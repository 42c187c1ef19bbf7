// What has been agreed with each subscriber, and so which queues a file goes into.
import { UsageError } from "@sciconv/model/internal";
import type { Algorithm } from "../protocol/checksum.ts";
import type { Tags } from "../protocol/tags.ts";

const ANY_VALUE = "*";

export interface Subscriber {
  readonly name: string;
  /** Undefined if any tag will do. */
  readonly tags: ReadonlyMap<string, readonly string[]> | undefined;
  readonly maxFiles: number;
  readonly maxDownloads: number;
  readonly maxRequestsPerSecond: number;
  readonly expiryDays: number;
  readonly checksum: Algorithm;
}

export function mayAskFor({ tags }: Subscriber, tag: string, value: string): boolean {
  return !tags || (tags.get(tag) ?? []).some((allowed) => allowed === ANY_VALUE || allowed === value);
}

/** What a file with these tags lacks for the subscriber, if anything. */
function unmetNeed(subscriber: Subscriber, tags: Tags): string | undefined {
  for (const [tag, values] of subscriber.tags ?? []) {
    if (!mayAskFor(subscriber, tag, Object.hasOwn(tags, tag) ? tags[tag] : ANY_VALUE))
      return `${subscriber.name} takes only ${tag}=${values.join(" or ")}`;
  }
  return undefined;
}

/** Those who are named, or else all whose tags allow it. Never nobody: the file would silently go nowhere. */
export function recipientsOf(
  all: readonly Subscriber[],
  tags: Tags,
  names: readonly string[] | undefined,
  where: { readonly file?: string; readonly place?: string },
): Subscriber[] {
  const unknown = names?.find((name) => !all.some((subscriber) => subscriber.name === name));
  if (unknown !== undefined) throw new UsageError(`there is no subscriber "${unknown}"`, where);
  const candidates = all.filter(({ name }) => names?.includes(name) ?? true);
  const needs = candidates.flatMap((subscriber) => unmetNeed(subscriber, tags) ?? []);
  if (candidates.length === 0) throw new UsageError("there is no subscriber to stage files for", where);
  if (needs.length === candidates.length || (names && needs.length > 0))
    throw new UsageError(`the tags do not fit: ${needs.join("; ")}`, where);
  return candidates.filter((subscriber) => !unmetNeed(subscriber, tags));
}
