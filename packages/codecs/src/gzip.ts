import type { Batch, ByteSource } from "@sciconv/model/internal";

/** gzip for pieces that fit in memory, such as tiles. */
export interface Gzip {
  /** Throws if the bytes are damaged or hold more than `maxLength`. */
  gunzipBytes(bytes: Uint8Array, maxLength: number): Uint8Array;
  /** The same, but off the main thread where there is another. The result may lie in the batch. */
  gunzipAside(bytes: Uint8Array, maxLength: number, batch?: Batch): Uint8Array | Promise<Uint8Array>;
  /** For what does not fit in memory. */
  gunzip(source: ByteSource, signal?: AbortSignal): AsyncIterable<Uint8Array>;
  gzipBytes(bytes: Uint8Array): Promise<Uint8Array>;
}

let loading: Promise<Gzip> | undefined;

export function loadGzip(): Promise<Gzip> {
  loading ??= import("#platform");
  return loading;
}
