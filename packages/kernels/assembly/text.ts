const HAS_NUL = 1;
const GOES_ON_AFTER_NUL = 2;
const BEYOND_ASCII = 4;

export function inspectText(from: usize, length: usize, width: usize): i32 {
  let found = 0;
  let cellEnd: usize = 0;
  let lastWasNul: u32 = 0;
  for (let at: usize = 0; at < length; at += 16) {
    let nuls: u32 = 0;
    let valid: u32 = 0xffff;
    if (at + 16 <= length) {
      const bytes = v128.load(from + at);
      nuls = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0)));
      if (i8x16.bitmask(bytes)) found |= BEYOND_ASCII;
    } else {
      valid = (1 << u32(length - at)) - 1;
      for (let lane: u32 = 0; at + lane < length; lane++) {
        const byte = load<u8>(from + at + lane);
        nuls |= u32(byte === 0) << lane;
        if (byte >= 128) found |= BEYOND_ASCII;
      }
    }
    if (nuls) found |= HAS_NUL;
    // Text may start again only where a cell does.
    for (let starts = ((nuls << 1) | lastWasNul) & ~nuls & valid; starts; starts &= starts - 1) {
      const start = at + ctz(starts);
      while (cellEnd < start) cellEnd += width;
      if (cellEnd !== start) found |= GOES_ON_AFTER_NUL;
    }
    lastWasNul = nuls >>> 15;
  }
  return found;
}
