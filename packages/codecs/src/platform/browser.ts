import { type ByteSource, checkpoint, chunksOf, ranges, readBytes, viewOf } from "@sciconv/model/internal";
import { Gunzip, Gzip, gunzipSync, gzipSync, unzlibSync, type ZlibOptions, zlibSync } from "fflate";
import { adler32 } from "../adler32.ts";
import { tooLong } from "../bounds.ts";
import { crc32 } from "../crc32.ts";
import { MAX_DEFLATE_RATIO, QUICK_LEVEL } from "../zlib.ts";

/** Small, because fflate expands a whole chunk at once, by up to a thousand times. */
const CHUNK_BYTES = 1 << 15;
/** Larger, because each read of a Blob is a round trip to another process. */
const READ_BYTES = 1 << 20;
const TRAILER_BYTES = 8;

/** A member may end in zeros of its own: all of its trailer, and a byte before that. */
const MOST_FINAL_ZEROS = TRAILER_BYTES + 1;

async function* smallChunks(
  source: ByteSource,
  size: number,
  signal?: AbortSignal,
): AsyncIterable<Uint8Array> {
  for (const [offset, length] of ranges(size, READ_BYTES)) {
    const bytes = await readBytes(source, offset, length, signal);
    for (const [start, count] of ranges(length, CHUNK_BYTES)) {
      await checkpoint(signal);
      yield bytes.subarray(start, start + count);
    }
  }
}

async function sizeWithoutZeros(source: ByteSource, signal?: AbortSignal): Promise<number> {
  for (let end = source.size; end > 0; end -= CHUNK_BYTES) {
    const start = Math.max(0, end - CHUNK_BYTES);
    const last = (await readBytes(source, start, end - start, signal)).findLastIndex(Boolean);
    if (last >= 0) return start + last + 1;
  }
  return 0;
}

/** fflate does not check a member's CRC or length, nor allow the zeros that pad a file, so both are done here. */
export async function* gunzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const events: (Uint8Array | number)[] = [];
  const codec = new Gunzip((bytes) => bytes.length > 0 && events.push(bytes));
  codec.onmember = (offset) => events.push(offset);
  let crc = 0;
  let length = 0;
  const endsMember = async (end: number): Promise<boolean> => {
    if (end < TRAILER_BYTES) return false;
    const trailer = viewOf(await readBytes(source, end - TRAILER_BYTES, TRAILER_BYTES, signal));
    return trailer.getUint32(0, true) === crc && trailer.getUint32(4, true) === length % 2 ** 32;
  };
  const size = await sizeWithoutZeros(source, signal);
  for await (const chunk of smallChunks(source, size, signal)) {
    codec.push(chunk);
    for (const event of events.splice(0)) {
      if (typeof event === "number") {
        if (!(await endsMember(event))) throw new Error("incorrect data check");
        [crc, length] = [0, 0];
      } else {
        crc = crc32(event, crc);
        length += event.length;
        yield event;
      }
    }
  }
  const latest = Math.min(source.size, size + MOST_FINAL_ZEROS);
  let end = size;
  while (end < latest && !(await endsMember(end))) end++;
  codec.push(new Uint8Array(end - size), true);
  if (events.length > 0 || !(await endsMember(end))) throw new Error("incorrect data check");
}

export async function* gzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const codec = new Gzip({ mtime: 0 }, (bytes) => ready.push(bytes));
  for await (const chunk of chunksOf(source, CHUNK_BYTES, signal)) {
    codec.push(chunk);
    yield* ready.splice(0);
  }
  codec.push(new Uint8Array(0), true);
  yield* ready;
}

export function gunzipBytes(bytes: Uint8Array, maxLength: number): Uint8Array {
  const trailer = viewOf(bytes.subarray(-TRAILER_BYTES));
  const length = trailer.getUint32(4, true);
  if (length > maxLength) throw new Error("it holds more bytes than expected");
  const plain = gunzipSync(bytes, { out: new Uint8Array(length) });
  if (plain.length !== length || crc32(plain, 0) !== trailer.getUint32(0, true))
    throw new Error("incorrect data check");
  return plain;
}

export async function gzipBytes(bytes: Uint8Array): Promise<Uint8Array> {
  return gzipSync(bytes, { mtime: 0, level: QUICK_LEVEL });
}

/** fflate does not check the Adler-32, and drops what does not fit. */
export function inflateBytes(bytes: Uint8Array, maxLength: number): Uint8Array {
  if (bytes.length < 8) throw new Error("unexpected end of file");
  const room = Math.min(maxLength, bytes.length * MAX_DEFLATE_RATIO);
  const plain = unzlibSync(bytes, { out: new Uint8Array(room + 1) });
  if (plain.length > room) throw tooLong(maxLength);
  if (adler32(plain) !== viewOf(bytes).getUint32(bytes.length - 4)) throw new Error("incorrect data check");
  return plain;
}

export const gunzipAside = gunzipBytes;

export async function deflateBytes(bytes: Uint8Array, level: number = QUICK_LEVEL): Promise<Uint8Array> {
  return zlibSync(bytes, { level: level as ZlibOptions["level"] });
}
