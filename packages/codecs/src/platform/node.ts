import { pipeline, Readable, type Transform } from "node:stream";
import { createGunzip, createGzip } from "node:zlib";
import { type ByteSource, chunksOf } from "@sciconv/model/internal";

const CHUNK_BYTES = 1 << 18;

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
