// RICE_1 (FITS 4.0, section 10.4.1). After the first value come the differences between neighbours, folded
// to be positive, in blocks. A block starts with a code: 0 if all are zero, the highest if they are stored
// whole, else one more than the number of low bits that are stored; the rest of each is in unary.
import { kernelsOver } from "@sciconv/kernels";
import { Batch, peekBits, viewOf } from "@sciconv/model/internal";
import { BadTile } from "./bad-tile.ts";

export type RiceBytes = 1 | 2 | 4;

export const RICE_BLOCK = 32;
const CODE_BITS = { 1: 3, 2: 4, 4: 5 } as const;
const WHOLE_CODE = { 1: 7, 2: 15, 4: 26 } as const;
/** Bit positions are 32-bit integers. */
const MAX_STREAM_BYTES = 2 ** 28 - 2 ** 20;
/** So many bytes of values never make a longer stream than that. */
export const MAX_RICE_INPUT = 2 ** 27;

function wholeValue(view: DataView, position: number, bits: number): number {
  if (bits < 32) return peekBits(view, position) >>> (32 - bits);
  return (peekBits(view, position) & 0xffff0000) | (peekBits(view, position + 16) >>> 16);
}

/** Reads folded differences into `out`. Returns the next bit position, which may lie past `end`. */
function readSplit(
  view: DataView,
  start: number,
  end: number,
  low: number,
  out: Int32Array,
  from: number,
  to: number,
): number {
  let position = start;
  for (let index = from; index < to; index++) {
    let high = 0;
    let word = peekBits(view, position);
    for (; word >>> 8 === 0; word = peekBits(view, position)) {
      high += 24;
      position += 24;
      if (position > end) return position;
    }
    const zeros = Math.clz32(word);
    position += zeros + 1;
    // Shifted in two steps, since a shift by 32 is none.
    const rest = zeros + low < 25 ? word << (zeros + 1) : peekBits(view, position);
    out[index] = ((high + zeros) << low) | ((rest >>> 1) >>> (31 - low));
    position += low;
  }
  return position;
}

/** Values of 1 byte are unsigned, and the others signed. */
export type RiceValues = Uint8Array | Int16Array | Int32Array;

const ARRAY_OF_SIZE = { 1: Uint8Array, 2: Int16Array, 4: Int32Array } as const;

/** The values lie in the batch. */
export function decodeRice(
  bytes: Uint8Array,
  count: number,
  size: RiceBytes,
  blockSize: number,
  batch: Batch = new Batch(),
): RiceValues {
  if (bytes.length > MAX_STREAM_BYTES) throw new BadTile("it is too large to decode");
  if (8 * bytes.length < 8 * size + Math.ceil(count / blockSize) * CODE_BITS[size])
    throw new BadTile("the Rice stream is too short");
  const { buffer, byteOffset } = batch.allocate(count * size);
  const values = new ARRAY_OF_SIZE[size](buffer as ArrayBuffer, byteOffset, count);
  const space = batch.spare(bytes.length + 8);
  const kernels = kernelsOver(values, bytes, space);
  let bits =
    kernels?.decodeRice(
      byteOffset,
      count,
      size,
      blockSize,
      bytes.byteOffset,
      bytes.length,
      space.byteOffset,
    ) ?? -1;
  // Only the plain loop says what is wrong with a stream.
  if (bits < 0) bits = decodeInto(values, bytes, size, blockSize);
  for (let at = Math.ceil(bits / 8); at < bytes.length; at++)
    if (bytes[at] !== 0) throw new BadTile("the Rice stream goes on after its last value");
  return values;
}

/** Returns the number of bits that it used. */
function decodeInto(values: RiceValues, bytes: Uint8Array, size: RiceBytes, blockSize: number): number {
  const count = values.length;
  const bits = 8 * size;
  const end = 8 * bytes.length;
  // The spare bytes let a whole block be read before its end is checked.
  const padded = new Uint8Array(bytes.length + 8 * blockSize + 16);
  padded.set(bytes);
  const view = viewOf(padded);
  const out = values instanceof Int32Array ? values.fill(0) : new Int32Array(count);
  let position = bits;
  for (let from = 0; from < count; from += blockSize) {
    const to = Math.min(count, from + blockSize);
    const code = peekBits(view, position) >>> (32 - CODE_BITS[size]);
    position += CODE_BITS[size];
    if (code > WHOLE_CODE[size]) throw new BadTile("the Rice stream has an impossible block code");
    if (code === WHOLE_CODE[size]) {
      for (let index = from; index < to; index++, position += bits)
        out[index] = wholeValue(view, position, bits);
    } else if (code > 0) position = readSplit(view, position, end, code - 1, out, from, to);
    if (position > end) throw new BadTile("the Rice stream ends before its last value");
  }
  accumulate(values, out, wholeValue(view, 0, bits));
  return position;
}

function accumulate(values: RiceValues, differences: Int32Array, first: number): void {
  for (let index = 0, last = first | 0; index < values.length; index++) {
    const folded = differences[index];
    last = (last + ((folded >>> 1) ^ -(folded & 1))) | 0;
    values[index] = last;
  }
}

const KERNEL_SPARE_BYTES = 136;

/** The most bytes that `encodeRice` can return. */
function riceBound(count: number, size: RiceBytes): number {
  return count * (size + 1) + 16;
}

/** Appends up to 25 bits to a stream that is zero from `position` on. Returns the next position. */
function put(view: DataView, position: number, value: number, width: number): number {
  const at = position >>> 3;
  view.setInt32(at, (view.getUint8(at) << 24) | (value << (32 - width - (position & 7))));
  return position + width;
}

function putWhole(view: DataView, position: number, value: number, bits: number): number {
  if (bits < 32) return put(view, position, value & ((1 << bits) - 1), bits);
  return put(view, put(view, position, value >>> 16, 16), value & 0xffff, 16);
}

/** The stream lies in the batch. */
export function encodeRice(values: RiceValues, batch: Batch = new Batch()): Uint8Array {
  const size = values.BYTES_PER_ELEMENT as RiceBytes;
  const bound = riceBound(values.length, size);
  const room = batch.spare(2 * bound + KERNEL_SPARE_BYTES);
  const [to, space] = [room.byteOffset, room.subarray(bound)];
  const length =
    kernelsOver(room, values)?.encodeRice(
      to,
      values.byteOffset,
      values.length,
      size,
      space.byteOffset,
      space.length,
    ) ?? encodeInto(room.subarray(0, bound), values, size);
  const stream = batch.allocate(length);
  stream.set(room.subarray(0, length));
  return stream;
}

/** Returns the length of the stream. */
function encodeInto(space: Uint8Array, values: RiceValues, size: RiceBytes): number {
  const bits = 8 * size;
  const spare = 32 - bits;
  const view = viewOf(space.fill(0));
  const folded = new Int32Array(RICE_BLOCK);
  let last = values[0] | 0;
  let position = putWhole(view, 0, last, bits);
  for (let from = 0; from < values.length; from += RICE_BLOCK) {
    const count = Math.min(RICE_BLOCK, values.length - from);
    let sum = 0;
    for (let index = 0; index < count; index++) {
      const difference = ((values[from + index] - last) << spare) >> spare;
      last = values[from + index] | 0;
      folded[index] = (difference << 1) ^ (difference >> 31);
      sum += folded[index] >>> 0;
    }
    // About as many low bits as the mean has, less one, makes the shortest code.
    const low = 32 - Math.clz32(Math.max(0, sum - count / 2 - 1) / count / 2);
    const code = sum === 0 ? 0 : Math.min(WHOLE_CODE[size], low + 1);
    position = put(view, position, code, CODE_BITS[size]);
    if (code === WHOLE_CODE[size]) {
      for (let index = 0; index < count; index++) position = putWhole(view, position, folded[index], bits);
    } else if (code > 0) {
      const stop = 1 << low;
      for (let index = 0; index < count; index++)
        position = put(
          view,
          position + (folded[index] >>> low),
          stop | (folded[index] & (stop - 1)),
          low + 1,
        );
    }
  }
  return Math.ceil(position / 8);
}
