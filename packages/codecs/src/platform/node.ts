import { pipeline, Readable, type Transform } from "node:stream";
import { promisify } from "node:util";
import { createGunzip, createGzip, gunzipSync, gzip as gzipAsync, gzipSync } from "node:zlib";
import { type ByteSource, chunksOf } from "@sciconv/model/internal";

const CHUNK_BYTES = 1 << 18;

/** On noisy numbers, higher levels take much longer and gain little. */
const PIECE_OPTIONS = { level: 1 };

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

export function gzipBytes(bytes: Uint8Array): Promise<Uint8Array> {
  // Small pieces are done sooner than the thread pool could take them.
  return bytes.length < 4096
    ? Promise.resolve(gzipSync(bytes, PIECE_OPTIONS))
    : promisify(gzipAsync)(bytes, PIECE_OPTIONS);
}
