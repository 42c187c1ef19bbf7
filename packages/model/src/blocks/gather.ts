import type { ByteSource } from "../io/source.ts";
import { copyRange } from "../loops/copy.ts";
import { joinRanges, wordsOver } from "../loops/indexed.ts";
import { BATCH_BYTES, type Batch } from "./batch.ts";

/** Reading this many unwanted bytes costs about as much as one more call. */
export const READ_THROUGH_BYTES = 32 << 10;

/** The ranges that are not empty, in the order of the file. */
function inFileOrder(offsets: Float64Array, places: Float64Array): Uint32Array {
  const order = new Uint32Array(offsets.length);
  let count = 0;
  let sorted = true;
  for (let index = 0; index < offsets.length; index++) {
    if (places[index + 1] === places[index]) continue;
    sorted &&= count === 0 || offsets[order[count - 1]] <= offsets[index];
    order[count++] = index;
  }
  return sorted ? order.subarray(0, count) : order.subarray(0, count).sort((a, b) => offsets[a] - offsets[b]);
}

/** Reads byte ranges, which must lie in the source, into one buffer. Near neighbours share a read. */
export async function gather(
  source: ByteSource,
  offsets: Float64Array,
  lengthOf: (index: number) => number,
  batch: Batch,
): Promise<Uint8Array> {
  const places = new Float64Array(offsets.length + 1);
  for (let index = 0; index < offsets.length; index++) places[index + 1] = places[index] + lengthOf(index);
  const bytes = batch.allocate(places[offsets.length]);
  const order = inFileOrder(offsets, places);
  const endOf = (index: number): number => offsets[index] + places[index + 1] - places[index];
  let window: Uint8Array | undefined;
  for (let first = 0, next = 1; first < order.length; first = next++) {
    const low = offsets[order[first]];
    const place = places[order[first]];
    let high = endOf(order[first]);
    // Ranges that follow each other in the file and in the buffer need no copying.
    let direct = true;
    for (; next < order.length; next++) {
      const index = order[next];
      if (!direct || offsets[index] !== high || places[index] - place !== high - low) {
        if (offsets[index] > high + READ_THROUGH_BYTES || Math.max(high, endOf(index)) - low > BATCH_BYTES)
          break;
        direct = false;
      }
      high = Math.max(high, endOf(index));
    }
    batch.signal?.throwIfAborted();
    if (direct) {
      await source.read(low, bytes.subarray(place, place + high - low), batch.signal);
      continue;
    }
    if (!window || window.length < high - low)
      window = batch.allocate(Math.min(BATCH_BYTES, 2 * (high - low)));
    await source.read(low, window.subarray(0, high - low), batch.signal);
    const ranges = wordsOver(batch.spare(8 * (next - first)), 4) as Int32Array;
    // Ranges that follow each other in the buffer are copied in one call.
    for (let at = first; at < next; ) {
      const start = places[order[at]];
      let [end, count] = [start, 0];
      for (; at < next && places[order[at]] === end; end = places[order[at++] + 1]) {
        ranges[count++] = offsets[order[at]] - low;
        ranges[count++] = endOf(order[at]) - low;
      }
      if (count === 2) copyRange(bytes, start, window, ranges[0], end - start);
      else joinRanges(bytes.subarray(start, end), window, ranges.subarray(0, count));
    }
  }
  return bytes;
}
