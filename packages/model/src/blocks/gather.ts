import type { ByteSource } from "../io/source.ts";
import { BATCH_BYTES, type Batch } from "./batch.ts";
import { copyRange } from "./kernels.ts";

/** Reading this many unwanted bytes costs about as much as one more call. */
export const READ_THROUGH_BYTES = 32 << 10;

/** Reads byte ranges, which must lie in the source, into one buffer. Near neighbours share a read. */
export async function gather(
  source: ByteSource,
  offsets: Float64Array,
  lengthOf: (index: number) => number,
  batch: Batch,
): Promise<Uint8Array> {
  let total = 0;
  for (let index = 0; index < offsets.length; index++) total += lengthOf(index);
  const bytes = batch.allocate(total);
  let window: Uint8Array | undefined;
  for (let first = 0, filled = 0; filled < total; ) {
    while (lengthOf(first) === 0) first++;
    let low = offsets[first];
    let high = low + lengthOf(first);
    let consecutive = true;
    let next = first + 1;
    for (; next < offsets.length; next++) {
      const start = offsets[next];
      const end = start + lengthOf(next);
      if (end === start) continue;
      if (!consecutive || start !== high) {
        const near = start <= high + READ_THROUGH_BYTES && end >= low - READ_THROUGH_BYTES;
        if (!near || Math.max(high, end) - Math.min(low, start) > BATCH_BYTES) break;
        consecutive = false;
      }
      low = Math.min(low, start);
      high = Math.max(high, end);
    }
    batch.signal?.throwIfAborted();
    if (consecutive) {
      await source.read(low, bytes.subarray(filled, filled + high - low), batch.signal);
      filled += high - low;
    } else {
      if (!window || window.length < high - low)
        window = batch.allocate(Math.min(BATCH_BYTES, 2 * (high - low)));
      await source.read(low, window.subarray(0, high - low), batch.signal);
      for (let index = first; index < next; index++) {
        const length = lengthOf(index);
        copyRange(bytes, filled, window, offsets[index] - low, length);
        filled += length;
      }
    }
    first = next;
  }
  return bytes;
}
