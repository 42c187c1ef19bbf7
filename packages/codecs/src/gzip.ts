/** gzip for pieces that fit in memory, such as tiles. */
export interface Gzip {
  /** Throws if the bytes are damaged or hold more than `maxLength`. */
  gunzipBytes(bytes: Uint8Array, maxLength: number): Uint8Array;
  gzipBytes(bytes: Uint8Array): Promise<Uint8Array>;
}

let loading: Promise<Gzip> | undefined;

export function loadGzip(): Promise<Gzip> {
  loading ??= import("#platform");
  return loading;
}
