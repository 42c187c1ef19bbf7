function find<T>(from: usize, length: usize, word: T): i32 {
  const wanted = v128.splat<T>(word);
  let at: usize = 0;
  for (; at + 64 <= length; at += 64) {
    const a = v128.eq<T>(v128.load(from + at), wanted);
    const b = v128.eq<T>(v128.load(from + at, 16), wanted);
    const c = v128.eq<T>(v128.load(from + at, 32), wanted);
    const d = v128.eq<T>(v128.load(from + at, 48), wanted);
    if (v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) break;
  }
  for (; at < length; at += sizeof<T>()) if (load<T>(from + at) === word) return i32(at);
  return -1;
}

export function findWord(from: usize, length: usize, wordBytes: usize, low: u32, high: u32): i32 {
  if (wordBytes === 1) return find<u8>(from, length, u8(low));
  if (wordBytes === 2) return find<u16>(from, length, u16(low));
  if (wordBytes === 4) return find<u32>(from, length, low);
  return find<u64>(from, length, (u64(high) << 32) | u64(low));
}
