import { viewOf } from "@sciconv/model/internal";

const POLYNOMIAL = 0x04c11db7;

/** Entry `256 * n + byte` is the remainder of that byte followed by `n` zero bytes. */
const TABLE = Int32Array.from({ length: 8 * 256 }, (_, index) => {
  let value = index << 24;
  for (let bit = 8 * (1 + (index >> 8)); bit > 0; bit--) value = (value << 1) ^ (value < 0 ? POLYNOMIAL : 0);
  return value;
});

/** The CRC-32 of bzip2, continued from `previous`. Unlike gzip's, it takes the high bit of a byte first. */
export function blockCrc(bytes: Uint8Array, previous: number): number {
  const view = viewOf(bytes);
  const length = bytes.length;
  let value = ~previous;
  let at = 0;
  for (; at + 8 <= length; at += 8) {
    const high = value ^ view.getInt32(at);
    const low = view.getInt32(at + 4);
    value =
      TABLE[0x700 + (high >>> 24)] ^
      TABLE[0x600 + ((high >>> 16) & 255)] ^
      TABLE[0x500 + ((high >>> 8) & 255)] ^
      TABLE[0x400 + (high & 255)] ^
      TABLE[0x300 + (low >>> 24)] ^
      TABLE[0x200 + ((low >>> 16) & 255)] ^
      TABLE[0x100 + ((low >>> 8) & 255)] ^
      TABLE[low & 255];
  }
  for (; at < length; at++) value = (value << 8) ^ TABLE[(value >>> 24) ^ bytes[at]];
  return ~value;
}

/** A stream's CRC, continued from `previous` with that of one more block. */
export function streamCrc(block: number, previous: number): number {
  return ((previous << 1) | (previous >>> 31)) ^ block;
}
