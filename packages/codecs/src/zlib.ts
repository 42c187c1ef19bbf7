import type { Batch } from "@sciconv/model/internal";

/** zlib streams (RFC 1950) that fit in memory, such as chunks. A result may lie in the batch. */
interface Zlib {
  /** Fails if the bytes are damaged or hold more than `maxLength`. In browsers, nothing may follow the stream. */
  inflateBytes(bytes: Uint8Array, maxLength: number, batch?: Batch): Uint8Array | Promise<Uint8Array>;
  deflateBytes(bytes: Uint8Array, level?: number): Promise<Uint8Array>;
}

/** The longest match, of 258 bytes, takes at least two bits. */
export const MAX_DEFLATE_RATIO = 1032;

/** On noisy numbers, higher levels take much longer and gain little. */
export const QUICK_LEVEL = 1;

let loading: Promise<Zlib> | undefined;

export function loadZlib(): Promise<Zlib> {
  loading ??= import("#platform");
  return loading;
}
