import { pipeline, Readable, type Transform } from "node:stream";
import { promisify } from "node:util";
import {
  createGunzip,
  createGzip,
  createInflate,
  deflate,
  deflateSync,
  gunzip as gunzipAsync,
  gunzipSync,
  gzip as gzipAsync,
  gzipSync,
  inflate,
  inflateSync,
} from "node:zlib";
import { type Batch, type ByteSource, chunksOf } from "@sciconv/model/internal";
import { tooLong } from "../bounds.ts";
import { MAX_DEFLATE_RATIO, QUICK_LEVEL } from "../zlib.ts";
import { inflateInto } from "./node-inflate.ts";

const CHUNK_BYTES = 1 << 18;

/** Less than this is done sooner than the thread pool could take it. */
const [POOLED_INFLATE_BYTES, POOLED_DEFLATE_BYTES] = [1 << 15, 1 << 12];

function through(source: ByteSource, codec: Transform, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  // A failure on either side destroys the codec, so whoever iterates it gets the error.
  return pipeline(Readable.from(chunksOf(source, CHUNK_BYTES, signal)), codec, () => {});
}

export function gunzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  return through(source, createGunzip({ chunkSize: CHUNK_BYTES }), signal);
}

export function gzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array> {
  return through(source, createGzip({ chunkSize: CHUNK_BYTES }), signal);
}

export function gunzipBytes(bytes: Uint8Array, maxLength: number): Uint8Array {
  return gunzipSync(bytes, {
    maxOutputLength: Math.max(1, maxLength),
    chunkSize: Math.min(CHUNK_BYTES, Math.max(64, maxLength + 1)),
  });
}

async function shrink(
  bytes: Uint8Array,
  level: number,
  now: typeof deflateSync,
  onPool: typeof deflate,
): Promise<Uint8Array> {
  // With room for all of the result, the work does not return to the main thread until it is done.
  const options = { level, chunkSize: Math.ceil(1.01 * bytes.length) + 64 };
  return bytes.length < POOLED_DEFLATE_BYTES ? now(bytes, options) : promisify(onPool)(bytes, options);
}

export function gzipBytes(bytes: Uint8Array): Promise<Uint8Array> {
  return shrink(bytes, QUICK_LEVEL, gzipSync, gzipAsync);
}

async function expand(
  bytes: Uint8Array,
  maxLength: number,
  batch: Batch | undefined,
  now: typeof inflateSync,
  onPool: typeof inflate,
  create: typeof createInflate | typeof createGunzip,
): Promise<Uint8Array> {
  const room = Math.min(maxLength, bytes.length * MAX_DEFLATE_RATIO);
  const direct =
    batch && room >= POOLED_INFLATE_BYTES ? inflateInto(create, bytes, batch.allocate(room + 1)) : undefined;
  if (direct) return direct;
  // With a byte to spare, zlib finishes in one pass and one buffer.
  const options = { maxOutputLength: Math.max(1, room), chunkSize: Math.max(64, room + 1) };
  try {
    const plain = room < POOLED_INFLATE_BYTES ? now(bytes, options) : await promisify(onPool)(bytes, options);
    return new Uint8Array(plain.buffer, plain.byteOffset, plain.length);
  } catch (error) {
    throw (error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE" ? tooLong(maxLength) : error;
  }
}

export function inflateBytes(bytes: Uint8Array, maxLength: number, batch?: Batch): Promise<Uint8Array> {
  return expand(bytes, maxLength, batch, inflateSync, inflate, createInflate);
}

export function gunzipAside(bytes: Uint8Array, maxLength: number, batch?: Batch): Promise<Uint8Array> {
  return expand(bytes, maxLength, batch, gunzipSync, gunzipAsync, createGunzip);
}

export function deflateBytes(bytes: Uint8Array, level: number = QUICK_LEVEL): Promise<Uint8Array> {
  return shrink(bytes, level, deflateSync, deflate);
}
