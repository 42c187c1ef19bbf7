import { type ByteSource, chunksOf, readBytes, viewOf } from "@sciconv/model/internal";
import { Gunzip, Gzip, gunzipSync, gzipSync, unzlibSync, type ZlibOptions, zlibSync } from "fflate";
import { adler32 } from "../adler32.ts";
import { tooLong } from "../bounds.ts";
import { crc32 } from "../crc32.ts";
import { MAX_DEFLATE_RATIO, QUICK_LEVEL } from "../zlib.ts";

/** Small, because fflate expands a whole chunk at once, by up to a thousand times. */
const CHUNK_BYTES = 1 << 15;
const TRAILER_BYTES = 8;

/** fflate does not check a member's CRC or length, so that is done here. */
export async function* gunzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  const events: (Uint8Array | number)[] = [];
  const codec = new Gunzip((bytes) => events.push(bytes));
  codec.onmember = (offset) => events.push(offset);
  let crc = 0;
  let length = 0;
  const endMember = async (end: number): Promise<void> => {
    if (end < TRAILER_BYTES) throw new Error("unexpected end of file");
    const trailer = viewOf(await readBytes(source, end - TRAILER_BYTES, TRAILER_BYTES, signal));
    if (trailer.getUint32(0, true) !== crc || trailer.getUint32(4, true) !== length % 2 ** 32) {
      throw new Error("incorrect data check");
    }
    crc = 0;
    length = 0;
  };
  let pushed = 0;
  for await (const chunk of chunksOf(source, CHUNK_BYTES, signal)) {
    pushed += chunk.length;
    codec.push(chunk, pushed === source.size);
    for (const event of events.splice(0)) {
      if (typeof event === "number") await endMember(event);
      else {
        crc = crc32(event, crc);
        length += event.length;
        yield event;
      }
    }
  }
  await endMember(source.size);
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
