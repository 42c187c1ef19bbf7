import { codeBits, valueBits, WORD_BITS, wholeCode } from "./rice";
import { reverse } from "./swap";

const DAMAGED = -1;
/** With more low bits than this, four codes seldom fit a word. */
const MOST_LOW_BITS_FOR_FOUR: u32 = 10;

/** `top` is the address of the reversed stream's first word. */
function peek(top: usize, position: u32): u64 {
  return load<u64>(top - (position >>> 3)) << (position & 7);
}

function take(top: usize, position: u32, bits: u32): u32 {
  return u32((peek(top, position) >>> 1) >>> (63 - bits));
}

function unfold(folded: u32): u32 {
  return (folded >>> 1) ^ -(folded & 1);
}

/** The difference whose code starts the word. Its stop bit counts as one of the zeros before it. */
function differenceIn(word: u64, zeros: u64, low: u64): u32 {
  return unfold(u32((word >>> (63 - low - zeros)) + ((zeros - 1) << low)));
}

function decode<T>(to: usize, count: usize, blockSize: usize, top: usize, end: u32): i32 {
  let last = take(top, 0, valueBits<T>());
  let position = valueBits<T>();
  for (const toEnd = to + count * sizeof<T>(); to < toEnd; ) {
    const blockEnd = min(toEnd, to + blockSize * sizeof<T>());
    const code = take(top, position, codeBits<T>());
    position += codeBits<T>();
    if (code > wholeCode<T>() || position > end) return DAMAGED;
    if (code === 0) for (; to < blockEnd; to += sizeof<T>()) store<T>(to, last);
    const low = u64(code - 1);
    while (to < blockEnd) {
      // Four at a time, for as long as they lie in one word.
      while (
        code <= MOST_LOW_BITS_FOR_FOUR + 1 &&
        code !== wholeCode<T>() &&
        to + 4 * sizeof<T>() <= blockEnd
      ) {
        const a = peek(top, position);
        const zerosA = clz(a);
        const b = a << (zerosA + code);
        const zerosB = clz(b);
        const c = b << (zerosB + code);
        const zerosC = clz(c);
        const d = c << (zerosC + code);
        const zerosD = clz(d);
        const bits = u32(zerosA + zerosB + zerosC + zerosD) + 4 * code;
        if (bits > WORD_BITS) break;
        position += bits;
        if (position > end) return DAMAGED;
        last += inline.always(differenceIn(a, zerosA, low));
        store<T>(to, last);
        last += inline.always(differenceIn(b, zerosB, low));
        store<T>(to, last, sizeof<T>());
        last += inline.always(differenceIn(c, zerosC, low));
        store<T>(to, last, 2 * sizeof<T>());
        last += inline.always(differenceIn(d, zerosD, low));
        store<T>(to, last, 3 * sizeof<T>());
        to += 4 * sizeof<T>();
      }
      if (to === blockEnd) break;
      let high: u32 = 0;
      let rest = valueBits<T>();
      if (code !== wholeCode<T>()) {
        for (; peek(top, position) >>> 32 === 0; high += 32) {
          position += 32;
          if (position > end) return DAMAGED;
        }
        const zeros = u32(clz(peek(top, position)));
        position += zeros + 1;
        rest = code - 1;
        high = (high + zeros) << rest;
      }
      if (position + rest > end) return DAMAGED;
      last += unfold(high | take(top, position, rest));
      position += rest;
      store<T>(to, last);
      to += sizeof<T>();
    }
  }
  return position;
}

export function decodeRice(
  to: usize,
  count: usize,
  size: usize,
  blockSize: usize,
  from: usize,
  length: usize,
  space: usize,
): i32 {
  // The last words that are read reach into the eight bytes before the stream.
  reverse(space + 8, from, length);
  const top = space + length;
  const end = 8 * u32(length);
  if (size === 1) return decode<u8>(to, count, blockSize, top, end);
  return size === 2
    ? decode<u16>(to, count, blockSize, top, end)
    : decode<u32>(to, count, blockSize, top, end);
}
