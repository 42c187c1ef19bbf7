// Bit shuffling: the lowest bit of each number's first byte, eight numbers to a byte, then the next bit, and so on.

/** `bytes` holds a multiple of eight numbers. `result` is as long, and apart from it. */
export function unshuffleBits(bytes: Uint8Array, size: number, result: Uint8Array): void {
  const row = bytes.length / size / 8;
  for (let byte = 0; byte < size; byte++) {
    for (let from = 8 * row * byte, end = from + row, to = byte; from < end; from++) {
      // A square of eight by eight bits is transposed by swapping corners of 1, 2 and then 4 bits a side.
      const first = transposeQuarters(gather(bytes, from, row));
      const second = transposeQuarters(gather(bytes, from + 4 * row, row));
      const low = (first & 0x0f0f0f0f) | ((second & 0x0f0f0f0f) << 4);
      const high = ((first >>> 4) & 0x0f0f0f0f) | (second & ~0x0f0f0f0f);
      scatter(low, result, to, size);
      scatter(high, result, to + 4 * size, size);
      to += 8 * size;
    }
  }
}

function gather(bytes: Uint8Array, at: number, step: number): number {
  return bytes[at] | (bytes[at + step] << 8) | (bytes[at + 2 * step] << 16) | (bytes[at + 3 * step] << 24);
}

function scatter(word: number, bytes: Uint8Array, at: number, step: number): void {
  bytes[at] = word;
  bytes[at + step] = word >> 8;
  bytes[at + 2 * step] = word >> 16;
  bytes[at + 3 * step] = word >> 24;
}

/** Transposes the two squares of four by four bits that lie side by side in four bytes. */
function transposeQuarters(word: number): number {
  const singles = (word ^ (word >>> 7)) & 0x00aa00aa;
  const half = word ^ singles ^ (singles << 7);
  const pairs = (half ^ (half >>> 14)) & 0x0000cccc;
  return half ^ pairs ^ (pairs << 14);
}
