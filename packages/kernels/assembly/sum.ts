import { reversing } from "./swap";

export function sumWords(from: usize, length: usize): f64 {
  const order = reversing(4);
  let sums = i64x2.splat(0);
  let at: usize = 0;
  for (; at + 16 <= length; at += 16) {
    const words = v128.swizzle(v128.load(from + at), order);
    sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(words), i64x2.extend_high_i32x4_u(words)));
  }
  let sum = i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1);
  for (; at < length; at += 4) sum += bswap<u32>(load<u32>(from + at));
  return f64(sum);
}
