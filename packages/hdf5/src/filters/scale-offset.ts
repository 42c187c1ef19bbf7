// Each number is stored as its distance from the chunk's minimum, in as few bits as the chunk needs.
// Floats are first multiplied by a power of ten and rounded. A code of all ones stands for the fill value.
import { endsEarly, tooLong } from "@sciconv/codecs";
import { viewOf } from "@sciconv/model/internal";
import type { FilterContext } from "./filter.ts";
import { checkPackedLength, PackedBits } from "./packed-bits.ts";

const DECIMAL_SCALING = 0;
const INTEGER_SCALING = 2;
const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;
const PARAMETER_COUNT = 20;
/** The width of a code (4 bytes), the size of the minimum (1) and room for the minimum (16). */
const HEADER_BYTES = 21;
const MINIMUM_OFFSET = 5;
const WORD = 2 ** 32;

/** Writes one little-endian number, given the two halves of 64 bits. */
type Put = (at: number, high: number, low: number) => void;

export function decode(bytes: Uint8Array, { parameters, maxBytes }: FilterContext): Uint8Array {
  // The sixth is the sign, which makes no difference to a sum that wraps around.
  const [scaling, factor, count, kind, size, , bigEndian, hasFill, fillLow, fillHigh] = parameters;
  const isFloat = kind === FLOAT_CLASS && scaling === DECIMAL_SCALING && (size === 4 || size === 8);
  const isInteger = kind === INTEGER_CLASS && scaling === INTEGER_SCALING && [1, 2, 4, 8].includes(size);
  if (parameters.length !== PARAMETER_COUNT || !(isFloat || isInteger) || bigEndian > 1 || hasFill > 1)
    throw new Error("its parameters describe neither integers nor decimally scaled floats");
  // For integers the factor is a number of bits. Asked to keep them all, the library does nothing.
  if (isInteger && factor === 8 * size) return bytes;
  if (count * size > maxBytes) throw tooLong(maxBytes);
  if (bytes.length < HEADER_BYTES) throw endsEarly();

  const header = viewOf(bytes);
  const width = header.getUint32(0, true);
  if (width > 8 * size) throw new Error(`it claims ${width} bits for numbers of ${size} bytes`);
  const minimum = new Uint8Array(8);
  minimum.set(bytes.subarray(MINIMUM_OFFSET, MINIMUM_OFFSET + Math.min(8, header.getUint8(4))));
  const packed = bytes.subarray(HEADER_BYTES);
  checkPackedLength(packed, count * width);

  const result = new Uint8Array(count * size);
  if (width === 8 * size) result.set(packed.subarray(0, result.length));
  else {
    const view = viewOf(result);
    const putBits = bitsWriter(view, size);
    const put = isFloat
      ? floatWriter(view, size, viewOf(minimum), factor | 0)
      : integerWriter(putBits, viewOf(minimum));
    const putAllOnes: Put = hasFill ? (at) => putBits(at, fillHigh, fillLow) : put;
    unpack(new PackedBits(packed, count * width), width, count, size, put, putAllOnes);
  }
  if (bigEndian) reverseEach(result, size);
  return result;
}

function unpack(
  bits: PackedBits,
  width: number,
  count: number,
  size: number,
  put: Put,
  putAllOnes: Put,
): void {
  const lowBits = Math.min(32, width);
  const highBits = width - lowBits;
  const [highOnes, lowOnes] = [2 ** highBits - 1, 2 ** lowBits - 1];
  for (let at = 0, end = count * size; at < end; at += size) {
    const high = highBits === 0 ? 0 : bits.read(highBits);
    const low = bits.read(lowBits);
    if (low === lowOnes && high === highOnes) putAllOnes(at, high, low);
    else put(at, high, low);
  }
}

/** Keeps the low bytes of each half that there is room for. */
function bitsWriter(view: DataView, size: number): Put {
  if (size === 1) return (at, _high, low) => view.setUint8(at, low);
  if (size === 2) return (at, _high, low) => view.setUint16(at, low, true);
  if (size === 4) return (at, _high, low) => view.setUint32(at, low, true);
  return (at, high, low) => {
    view.setUint32(at, low, true);
    view.setUint32(at + 4, high, true);
  };
}

function integerWriter(putBits: Put, minimum: DataView): Put {
  const [minimumLow, minimumHigh] = [minimum.getUint32(0, true), minimum.getUint32(4, true)];
  return (at, high, low) => {
    const sum = low + minimumLow;
    putBits(at, high + minimumHigh + (sum >= WORD ? 1 : 0), sum);
  };
}

/** Every step is rounded to the type's own precision, as in the library, so that the bits agree. */
function floatWriter(view: DataView, size: number, minimum: DataView, digits: number): Put {
  // Parsing is correctly rounded in every engine, which `**` is not.
  const scale = Number(`1e${digits}`);
  if (size === 8) {
    const least = minimum.getFloat64(0, true);
    return (at, high, low) => view.setFloat64(at, (high * WORD + low) / scale + least, true);
  }
  const { fround } = Math;
  const [least, singleScale] = [minimum.getFloat32(0, true), fround(scale)];
  return (at, _high, low) => view.setFloat32(at, fround(fround(low) / singleScale) + least, true);
}

function reverseEach(bytes: Uint8Array, size: number): void {
  for (let start = 0; start < bytes.length; start += size) {
    for (let left = start, right = start + size - 1; left < right; left++, right--) {
      const byte = bytes[left];
      bytes[left] = bytes[right];
      bytes[right] = byte;
    }
  }
}
