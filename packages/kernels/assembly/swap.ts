/** The order of lanes that reverses each word of a vector. */
export function reversing(wordBytes: usize): v128 {
  return v128.xor(
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
    i8x16.splat(i8(wordBytes - 1)),
  );
}

export function swapWords(to: usize, from: usize, length: usize, wordBytes: usize): void {
  const order = reversing(wordBytes);
  let at: usize = 0;
  for (; at + 32 <= length; at += 32) {
    v128.store(to + at, v128.swizzle(v128.load(from + at), order));
    v128.store(to + at, v128.swizzle(v128.load(from + at, 16), order), 16);
  }
  for (; at < length; at += wordBytes) {
    for (let low = at, high = at + wordBytes - 1; low < high; low++, high--) {
      const byte = load<u8>(from + low);
      store<u8>(to + low, load<u8>(from + high));
      store<u8>(to + high, byte);
    }
  }
}

/** WebAssembly has no big-endian loads or stores, but in a stream that is back to front the usual ones serve. */
export function reverse(to: usize, from: usize, length: usize): void {
  const order = reversing(16);
  let at: usize = 0;
  for (; at + 16 <= length; at += 16)
    v128.store(to + length - 16 - at, v128.swizzle(v128.load(from + at), order));
  for (; at < length; at++) store<u8>(to + length - 1 - at, load<u8>(from + at));
}
