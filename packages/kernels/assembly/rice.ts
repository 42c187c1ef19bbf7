// What the two directions of RICE_1 share. packages/fits/src/tiles/codecs/rice.ts describes the format.

export function codeBits<T>(): u32 {
  return sizeof<T>() === 1 ? 3 : sizeof<T>() === 2 ? 4 : 5;
}

export function wholeCode<T>(): u32 {
  return sizeof<T>() === 1 ? 7 : sizeof<T>() === 2 ? 15 : 26;
}

export function valueBits<T>(): u32 {
  return 8 * u32(sizeof<T>());
}

/** A 64-bit word that starts within a byte holds at least so many bits of the stream. */
export const WORD_BITS: u32 = 57;
