// The data, then its Fletcher checksum over big-endian 16-bit words.
import { viewOf } from "@sciconv/model/internal";

export const CHECKSUM_BYTES = 4;
/** So many bytes keep both sums below 2^31. */
const RUN_BYTES = 500;

export function decode(bytes: Uint8Array): Uint8Array {
  const length = bytes.length - CHECKSUM_BYTES;
  if (length < 0) throw new Error("it is too short to hold a checksum");
  const view = viewOf(bytes);
  const stored = view.getInt32(length, true);
  const sum = fletcher32(view, length);
  // Until 1.6.3 the library read the words in the machine's order, which swaps the bytes of each half.
  const swapped = ((sum & 0x00ff00ff) << 8) | ((sum >>> 8) & 0x00ff00ff);
  if (stored !== sum && stored !== swapped) throw new Error("the checksum does not match the data");
  return bytes.subarray(0, length);
}

function fletcher32(view: DataView, length: number): number {
  const whole = length - (length % 2);
  let low = 0;
  let high = 0;
  for (let at = 0; at < whole; ) {
    for (const end = Math.min(whole, at + RUN_BYTES); at < end; at += 2) {
      low = (low + view.getUint16(at)) | 0;
      high = (high + low) | 0;
    }
    low = fold(low);
    high = fold(high);
  }
  if (whole < length) {
    low = fold(low + (view.getUint8(whole) << 8));
    high = fold(high + low);
  }
  return (high << 16) | low;
}

/** The remainder by 65535, except that only 0 gives 0: other multiples give 65535. */
function fold(sum: number): number {
  const once = (sum & 0xffff) + (sum >>> 16);
  return (once & 0xffff) + (once >>> 16);
}
