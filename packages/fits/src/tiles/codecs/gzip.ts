// GZIP_1 and GZIP_2 (FITS 4.0, section 10.4.2).
import type { Gzip } from "@sciconv/codecs";
import { BadTile } from "./bad-tile.ts";

/** Deflate cannot expand anything more than this. */
const MAX_RATIO = 1040;

/** Unpacks `count` items, whose size must turn out to be one of `sizes`. */
export function inflateItems(
  gzip: Gzip,
  bytes: Uint8Array,
  count: number,
  sizes: readonly number[],
): Uint8Array {
  let plain: Uint8Array;
  try {
    plain = gzip.gunzipBytes(bytes, Math.min(count * Math.max(...sizes), MAX_RATIO * bytes.length));
  } catch {
    throw new BadTile(`the gzip stream is damaged, or holds more than ${count} values`);
  }
  if (!sizes.includes(plain.length / count))
    throw new BadTile(`it unpacks to ${plain.length} bytes, for ${count} values`);
  return plain;
}
