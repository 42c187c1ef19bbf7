import { codeBits, valueBits, WORD_BITS, wholeCode } from "./rice";
import { reverse } from "./swap";

const BLOCK: usize = 32;
const FOLDED_BYTES: usize = 4 * BLOCK;

/** Stores the last bits of `word`, which end at `position` and are `width` more than were stored before. */
function put(top: usize, position: u32, word: u64, width: u32): void {
  const start = position - width;
  store<u64>(top - (start >>> 3), word << (64 - width - (start & 7)));
}

function loadFour<T>(from: usize): v128 {
  if (sizeof<T>() === 4) return v128.load(from);
  if (sizeof<T>() === 2) return v128.load16x4_s(from);
  return i32x4.extend_low_i16x8_s(i16x8.extend_low_i8x16_s(v128.load32_zero(from)));
}

/** Writes the folded differences of `count` values from the ones before them, and returns their sum. */
function fold<T>(folded: usize, from: usize, count: usize, isFirst: bool): u64 {
  const spare = 32 - valueBits<T>();
  let sums = i64x2.splat(0);
  let at: usize = 0;
  for (; !isFirst && at + 4 <= count; at += 4) {
    const values = from + at * sizeof<T>();
    const wide = i32x4.sub(loadFour<T>(values), loadFour<T>(values - sizeof<T>()));
    const differences = i32x4.shr_s(i32x4.shl(wide, spare), spare);
    const four = v128.xor(i32x4.shl(differences, 1), i32x4.shr_s(differences, 31));
    v128.store(folded + 4 * at, four);
    sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(four), i64x2.extend_high_i32x4_u(four)));
  }
  let sum = u64(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
  for (; at < count; at++) {
    const value = from + at * sizeof<T>();
    const before = isFirst && at === 0 ? value : value - sizeof<T>();
    const difference = ((i32(load<T>(value)) - i32(load<T>(before))) << spare) >> spare;
    const one = u32((difference << 1) ^ (difference >> 31));
    store<u32>(folded + 4 * at, one);
    sum += one;
  }
  return sum;
}

/** Returns the number of bits. `word` always ends with the last ones. */
function encode<T>(top: usize, folded: usize, from: usize, total: usize): u32 {
  let word = u64(load<T>(from));
  let position = valueBits<T>();
  put(top, position, word, position);
  for (let first: usize = 0; first < total; first += BLOCK) {
    const count = min(BLOCK, total - first);
    const sum = inline.always(fold<T>(folded, from + first * sizeof<T>(), count, first === 0));
    const low = 32 - clz(u32(max(0, f64(sum) - f64(count) / 2 - 1) / f64(count) / 2));
    const code = sum === 0 ? 0 : min(wholeCode<T>(), low + 1);
    word = (word << codeBits<T>()) | code;
    position += codeBits<T>();
    put(top, position, word, codeBits<T>());
    if (code === 0) continue;
    const whole = code === wholeCode<T>();
    const stop: u32 = 1 << low;
    for (let at = folded, end = folded + 4 * count; at < end; at += 4) {
      // Four at a time, for as long as they fit one word.
      for (; !whole && at + 16 <= end; at += 16) {
        const values = v128.load(at);
        const widths = i32x4.add(i32x4.shr_u(values, low), i32x4.splat(code));
        const codes = v128.or(v128.and(values, i32x4.splat(stop - 1)), i32x4.splat(stop));
        const widthD = u32(i32x4.extract_lane(widths, 3));
        const widthCD = widthD + i32x4.extract_lane(widths, 2);
        const widthBCD = widthCD + i32x4.extract_lane(widths, 1);
        const width = widthBCD + i32x4.extract_lane(widths, 0);
        if (width > WORD_BITS) break;
        word =
          (word << width) |
          (u64(u32(i32x4.extract_lane(codes, 0))) << widthBCD) |
          (u64(u32(i32x4.extract_lane(codes, 1))) << widthCD) |
          (u64(u32(i32x4.extract_lane(codes, 2))) << widthD) |
          u64(u32(i32x4.extract_lane(codes, 3)));
        position += width;
        put(top, position, word, width);
      }
      if (at === end) break;
      const value = load<u32>(at);
      let width = whole ? valueBits<T>() : (value >>> low) + code;
      for (; width > WORD_BITS; width -= 16) {
        word <<= 16;
        position += 16;
        put(top, position, word, 16);
      }
      word = (word << width) | (whole ? value : stop | (value & (stop - 1)));
      position += width;
      put(top, position, word, width);
    }
  }
  return position;
}

export function encodeRice(
  to: usize,
  from: usize,
  count: usize,
  size: usize,
  space: usize,
  spaceBytes: usize,
): usize {
  const end = space + spaceBytes - FOLDED_BYTES;
  let bits: u32;
  if (size === 1) bits = encode<u8>(end - 8, end, from, count);
  else if (size === 2) bits = encode<u16>(end - 8, end, from, count);
  else bits = encode<u32>(end - 8, end, from, count);
  const length = usize((bits + 7) >>> 3);
  reverse(to, end - length, length);
  return length;
}
