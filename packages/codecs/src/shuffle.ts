// Byte shuffling: all the first bytes of a run of numbers, then all the second bytes, and so on.
import { kernelsOver } from "@sciconv/kernels";
import { Batch, copyRuns, viewOf } from "@sciconv/model/internal";

/** A kernel gains far more than copying the bytes into its memory costs. */
function withinReach(bytes: Uint8Array, result: Uint8Array, batch: Batch): Uint8Array {
  if (!kernelsOver(result) || kernelsOver(result, bytes)) return bytes;
  const near = batch.spare(bytes.length);
  near.set(bytes);
  return near;
}

/** The bytes are whole numbers. The result lies in the batch. */
export function shuffle(given: Uint8Array, size: number, batch: Batch = new Batch()): Uint8Array {
  const count = given.length / size;
  const result = batch.allocate(given.length);
  const bytes = withinReach(given, result, batch);
  const done = kernelsOver(result, bytes)?.shuffle(result.byteOffset, bytes.byteOffset, count, size) ?? 0;
  for (let byte = 0; byte < size; byte++)
    copyRuns(
      result.subarray(byte * count + done),
      1,
      bytes.subarray(done * size + byte),
      size,
      1,
      count - done,
    );
  return result;
}

/** Bytes after the last whole number stay where they are. `result` is as long as `bytes`, and apart from it. */
export function unshuffle(
  bytes: Uint8Array,
  size: number,
  result: Uint8Array = new Uint8Array(bytes.length),
): Uint8Array {
  const count = Math.floor(bytes.length / size);
  const done =
    kernelsOver(result, bytes)?.unshuffle(result.byteOffset, bytes.byteOffset, count, size) ||
    (count >= MIN_KERNEL_COUNT && bytes.length < 2 ** 31 ? weave(bytes, result, size, count) : 0);
  for (let index = done, to = done * size; index < count; index++) {
    for (let from = index, end = to + size; to < end; from += count) result[to++] = bytes[from];
  }
  if (count * size < bytes.length) result.set(bytes.subarray(count * size), count * size);
  return result;
}

/** The result lies in the batch. */
export function unshuffleIn(batch: Batch, bytes: Uint8Array, size: number): Uint8Array {
  const result = batch.allocate(bytes.length);
  return unshuffle(withinReach(bytes, result, batch), size, result);
}

/** Fewer numbers are done sooner than the kernels' views are made. */
const MIN_KERNEL_COUNT = 64;

/** Unshuffles four numbers at a time, as words, and returns how many it did. */
function weave(bytes: Uint8Array, result: Uint8Array, size: number, count: number): number {
  if (size !== 2 && size % 4 !== 0) return 0;
  const [from, to] = [viewOf(bytes), viewOf(result)];
  if (size === 2) weaveTwo(from, to, count | 0);
  else for (let byte = 0; byte < size; byte += 4) weaveFour(from, to, count | 0, size | 0, byte | 0);
  return count & ~3;
}

function weaveTwo(from: DataView, to: DataView, count: number): void {
  for (let at = 0, end = count & ~3; at < end; at = (at + 4) | 0) {
    const a = from.getInt32(at, true);
    const b = from.getInt32((at + count) | 0, true);
    const even = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
    const odd = ((a >>> 8) & 0x00ff00ff) | (b & ~0x00ff00ff);
    to.setInt32(at << 1, (even & 0xffff) | (odd << 16), true);
    to.setInt32(((at << 1) + 4) | 0, (even >>> 16) | (odd & ~0xffff), true);
  }
}

/** Fills bytes `byte` to `byte + 3` of each number, by transposing squares of four by four bytes. */
function weaveFour(from: DataView, to: DataView, count: number, size: number, byte: number): void {
  const start = Math.imul(byte, count);
  for (let at = start, end = (start + (count & ~3)) | 0, out = byte; at < end; at = (at + 4) | 0) {
    const a = from.getInt32(at, true);
    const b = from.getInt32((at + count) | 0, true);
    const c = from.getInt32((at + (count << 1)) | 0, true);
    const d = from.getInt32((at + (count << 1) + count) | 0, true);
    const evenLow = (a & 0x00ff00ff) | ((b & 0x00ff00ff) << 8);
    const oddLow = ((a >>> 8) & 0x00ff00ff) | (b & ~0x00ff00ff);
    const evenHigh = (c & 0x00ff00ff) | ((d & 0x00ff00ff) << 8);
    const oddHigh = ((c >>> 8) & 0x00ff00ff) | (d & ~0x00ff00ff);
    to.setInt32(out, (evenLow & 0xffff) | (evenHigh << 16), true);
    out = (out + size) | 0;
    to.setInt32(out, (oddLow & 0xffff) | (oddHigh << 16), true);
    out = (out + size) | 0;
    to.setInt32(out, (evenLow >>> 16) | (evenHigh & ~0xffff), true);
    out = (out + size) | 0;
    to.setInt32(out, (oddLow >>> 16) | (oddHigh & ~0xffff), true);
    out = (out + size) | 0;
  }
}
