// Records one at a time, from a file or a stream of bytes, or from a radar's real-time feed.
import { isCompressed, openWith } from "@sciconv/codecs";
import {
  BATCH_BYTES,
  chunksOf,
  type DamagedInputError,
  type Input,
  type OpenOptions,
  sameBytes,
  spooled,
  viewOf,
  writeChunks,
} from "@sciconv/model/internal";
import {
  cutOff,
  damagedRecord,
  HEADER_BYTES,
  Malformed,
  recordSize,
  requireDatamap,
} from "../wire/header.ts";
import { ByteQueue, type ByteStream } from "./byte-queue.ts";
import { decodeRecord } from "./decode.ts";
import type { DatamapRecord } from "./record.ts";

/** The options for reading records one by one. */
export interface RecordOptions extends OpenOptions {
  /** Is given each damaged record's error, which is otherwise thrown. Reading goes on if the next can be found. */
  readonly onDamage?: (error: DamagedInputError) => void;
}

/** Takes the next record's bytes off the queue, or none from a message that is empty. Throws `Malformed`. */
type Framing = (queue: ByteQueue) => Promise<Uint8Array>;

const FEED_MARKER = Uint8Array.of(0x49, 0x08, 0x1e, 0x00);
const FEED_HEADER_BYTES = 8;

async function takeWhole(queue: ByteQueue, size: number): Promise<Uint8Array> {
  const bytes = await queue.take(size);
  if (bytes.length < size) throw cutOff(size, bytes.length);
  return bytes;
}

const bare: Framing = async (queue) => {
  const header = await queue.peek(HEADER_BYTES);
  if (header.length < HEADER_BYTES) throw cutOff(undefined, header.length);
  return takeWhole(queue, recordSize(viewOf(header), 0));
};

/** Each message is the marker, the length of what follows, and one record. */
const framed: Framing = async (queue) => {
  const header = await queue.take(FEED_HEADER_BYTES);
  if (header.length < FEED_HEADER_BYTES) throw new Malformed("the feed ends inside the header of a message");
  if (!sameBytes(header.subarray(0, 4), FEED_MARKER))
    throw new Malformed("the message does not start with the bytes 49 08 1e 00 of a real-time feed");
  return takeWhole(queue, viewOf(header).getUint32(4, true));
};

async function* recordsOf(
  queue: ByteQueue,
  framing: Framing,
  { onDamage }: RecordOptions,
  file?: string,
): AsyncGenerator<DatamapRecord> {
  for (let number = 0; (await queue.peek(1)).length > 0; number++) {
    const offset = queue.position;
    let bytes: Uint8Array | undefined;
    let record: DatamapRecord | undefined;
    try {
      bytes = await framing(queue);
      if (bytes.length > 0) record = decodeRecord(bytes);
      else number--;
    } catch (fault) {
      if (!(fault instanceof Malformed)) throw fault;
      const error = damagedRecord(number, fault.message, { file, offset });
      if (!onDamage) throw error;
      onDamage(error);
      // Only a record whose size is known leads to the next.
      if (!bytes) return;
    }
    if (record) yield record;
  }
}

async function* fileRecords(input: Input, options: RecordOptions): AsyncGenerator<DatamapRecord> {
  const { signal } = options;
  const source = await openWith(input, options, async (plain) => {
    await requireDatamap(plain, signal);
    return plain;
  });
  try {
    yield* recordsOf(
      new ByteQueue(chunksOf(source, BATCH_BYTES, signal), signal),
      bare,
      options,
      source.name,
    );
  } finally {
    await source.close();
  }
}

async function* rest(queue: ByteQueue): AsyncGenerator<Uint8Array> {
  while ((await queue.peek(1)).length > 0) yield await queue.take(BATCH_BYTES);
}

function isStream(input: Input | ByteStream): input is ByteStream {
  if (typeof input !== "object" || input === null || ArrayBuffer.isView(input)) return false;
  return Symbol.asyncIterator in input || Symbol.iterator in input || "getReader" in input;
}

/**
 * The records of a file or of a stream of bytes, also inside gzip or bzip2. A plain stream yields each record
 * as soon as it is whole; a compressed one is first stored to its end.
 */
export async function* readRecords(
  input: Input | ByteStream,
  options: RecordOptions = {},
): AsyncGenerator<DatamapRecord> {
  if (!isStream(input)) return yield* fileRecords(input, options);
  const queue = new ByteQueue(input, options.signal);
  try {
    if (!isCompressed(await queue.peek(HEADER_BYTES))) return yield* recordsOf(queue, bare, options);
    const spool = await spooled("(stream)", (sink) => writeChunks(rest(queue), sink));
    try {
      yield* fileRecords(spool, options);
    } finally {
      await spool.close();
    }
  } finally {
    queue.close();
  }
}

/** The records of a SuperDARN real-time feed, such as a TCP socket, as they arrive. */
export async function* readFeed(
  stream: ByteStream,
  options: RecordOptions = {},
): AsyncGenerator<DatamapRecord> {
  const queue = new ByteQueue(stream, options.signal);
  try {
    yield* recordsOf(queue, framed, options);
  } finally {
    queue.close();
  }
}
