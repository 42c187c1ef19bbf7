// Specification section IV.A.1: an object is a list of messages, in one block or a chain of them.
import { CHECKSUM_BYTES, Cursor } from "../cursor.ts";
import type { Storage } from "../storage.ts";

export const MESSAGE = {
  dataspace: 1,
  "link info": 2,
  datatype: 3,
  "old fill value": 4,
  "fill value": 5,
  link: 6,
  "external files": 7,
  layout: 8,
  "filter pipeline": 11,
  attribute: 12,
  "shared message table": 15,
  continuation: 16,
  "symbol table": 17,
  "driver info": 20,
  "attribute info": 21,
  "cache image": 24,
} as const;

export type MessageName = keyof typeof MESSAGE;

const LAST_KNOWN_TYPE = 24;
const MUST_BE_UNDERSTOOD = 0x80;
export const [TRACKS_ORDER, HAS_THRESHOLDS, HAS_TIMES] = [0x04, 0x10, 0x20];
/** In version 2, after the signature and the version. Any times come next. */
export const FLAGS_AT = 5;
export const TIMES_BYTES = 16;
const WHAT = "object header";
const V1_PREFIX_BYTES = 16;

interface Message {
  readonly type: number;
  readonly flags: number;
  /** An attribute's place in the order of creation, if the object tracks that. */
  readonly order: number | undefined;
  /** The block that holds it, and where its body is in that. */
  readonly block: Cursor;
  readonly at: number;
  readonly length: number;
}

export interface ObjectHeader {
  readonly storage: Storage;
  readonly address: number;
  readonly messages: readonly Message[];
}

export function messagesOf(header: ObjectHeader, name: MessageName): Message[] {
  return header.messages.filter(({ type }) => type === MESSAGE[name]);
}

export function hasMessage(header: ObjectHeader, name: MessageName): boolean {
  return header.messages.some(({ type }) => type === MESSAGE[name]);
}

export function bodyOf({ block, at, length }: Message, name: MessageName): Cursor {
  return new Cursor(block.storage, `${name} message`, block.start + at, block.data.subarray(at, at + length));
}

interface Start {
  /** Read as far as its first message. */
  readonly block: Cursor;
  /** Version 2 only. */
  readonly flags?: number;
  /** Version 1 only. */
  readonly count?: number;
}

async function readStart(storage: Storage, address: number): Promise<Start> {
  const first = await storage.read(WHAT, address, FLAGS_AT + 1);
  if (first.data[0] === 1) {
    const prefix = (await storage.read(WHAT, address, V1_PREFIX_BYTES)).skip(2);
    const count = prefix.uint(2);
    const block = await storage.read(WHAT, address, V1_PREFIX_BYTES + prefix.skip(4).uint(4));
    return { block: block.skip(V1_PREFIX_BYTES), count };
  }
  first.signature("OHDR").version(2);
  const flags = first.uint(1);
  const sizeAt = first.at + (flags & HAS_TIMES ? TIMES_BYTES : 0) + (flags & HAS_THRESHOLDS ? 4 : 0);
  const sizeBytes = 1 << (flags & 3);
  const size = (await storage.read(WHAT, address, sizeAt + sizeBytes)).skip(sizeAt).uint(sizeBytes);
  const block = await storage.readChecked(WHAT, "OHDR", address, sizeAt + sizeBytes + size);
  return { block: block.skip(sizeAt + sizeBytes - block.at), flags };
}

function* messagesIn(block: Cursor, headerFlags: number | undefined): Generator<Message> {
  const old = headerFlags === undefined;
  const ordered = !old && (headerFlags & TRACKS_ORDER) !== 0;
  const trailer = old ? 0 : CHECKSUM_BYTES;
  // A block of version 2 may end in a gap that is too small for a message.
  while (old ? block.left > 0 : block.left - trailer >= (ordered ? 6 : 4)) {
    const [type, length, flags] = [block.uint(old ? 2 : 1), block.uint(2), block.uint(1)];
    const order = ordered ? block.uint(2) : undefined;
    const { at } = block.skip(old ? 3 : 0);
    if (length > block.left - trailer) throw block.damaged("has a message that runs past its end");
    block.skip(length);
    yield { type, flags, order, block, at, length };
  }
}

export async function readObjectHeader(storage: Storage, address: number): Promise<ObjectHeader> {
  const { block: first, flags, count } = await readStart(storage, address);
  const messages: Message[] = [];
  const blocks = [first];
  const seen = new Set([address]);
  let total = 0;
  for (const block of blocks) {
    for (const message of messagesIn(block, flags)) {
      messages.push(message);
      if (message.type > LAST_KNOWN_TYPE && message.flags & MUST_BE_UNDERSTOOD)
        throw storage.unsupported(
          `it has a message of the unknown type ${message.type}, which readers must understand`,
        );
      if (message.type !== MESSAGE.continuation) continue;
      const body = bodyOf(message, "continuation");
      const [next, length] = [body.address(), body.length()];
      total += length;
      if (seen.has(next) || (total > storage.expectedSize && length < storage.expectedSize))
        throw block.damaged("continues in a block that it has been through: it loops");
      seen.add(next);
      blocks.push(
        await (flags === undefined
          ? storage.read(WHAT, next, length)
          : storage.readChecked(WHAT, "OCHK", next, length - CHECKSUM_BYTES)),
      );
    }
  }
  // With no checksum, this is the only sign that messages have been overwritten.
  if (count !== undefined && messages.length < count)
    throw first.damaged(`has ${messages.length} of the ${count} messages that it declares`);
  return { storage, address, messages };
}
