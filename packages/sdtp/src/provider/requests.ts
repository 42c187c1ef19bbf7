// What a subscriber may put in a URL: sections 3.2, 3.5 and 3.9 of the ICD.
import { PAGING_PARAMETERS, tagValue } from "../protocol/tags.ts";
import type { Query } from "../store/queues.ts";
import { Refusal } from "./refusal.ts";
import { mayAskFor, type Subscriber } from "./subscribers.ts";

const MAX_TAGS = 64;

function toInteger(text: string, lowest: number): number | undefined {
  return /^\d{1,15}$/.test(text) && Number(text) >= lowest ? Number(text) : undefined;
}

export function parseQuery(parameters: URLSearchParams, subscriber: Subscriber): Query {
  const given = new Map<string, string>();
  for (const [written, value] of parameters) {
    const name = written === "startfieldid" ? "startfileid" : written;
    if (given.has(name)) throw new Refusal(400, `${name} is given twice`);
    given.set(name, value);
  }
  const paging = (name: string, lowest: number, otherwise: number): number => {
    const text = given.get(name);
    const value = text === undefined ? otherwise : toInteger(text, lowest);
    if (value === undefined)
      throw new Refusal(400, `${name} must be a positive integer of at most 15 digits`);
    return value;
  };
  const tags = [...given].filter(([name]) => !PAGING_PARAMETERS.includes(name));
  if (tags.length > MAX_TAGS) throw new Refusal(400, `there are more than ${MAX_TAGS} tags`);
  for (const tag of tags) {
    if (!tag.every((text) => tagValue.safeParse(text).success) || !mayAskFor(subscriber, ...tag))
      throw new Refusal(400, `the tag ${tag.join("=")} is not among those agreed`);
  }
  const limit = Math.min(paging("maxfile", 1, Infinity), subscriber.maxFiles);
  return { tags, after: paging("startfileid", 0, 0), limit };
}

/** A malformed id is 404, not 400, by section 4.6. */
export function parseId(text: string): number {
  const fileid = toInteger(text, 1);
  if (fileid === undefined) throw new Refusal(404, "that is not a file id");
  return fileid;
}

export function parseIdRange(text: string): [first: number, last: number] {
  const [, from = text, to = text] = /^(\d+)-(\d+)$/.exec(text) ?? [];
  const [first, last] = [parseId(from), parseId(to)];
  if (first > last) throw new Refusal(400, "the range ends before it starts");
  return [first, last];
}
