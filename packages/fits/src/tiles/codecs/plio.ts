// PLIO_1 (FITS 4.0, section 10.4.3): IRAF's line lists. Each 16-bit word is an opcode and 12 bits of data.
import { BadTile } from "./bad-tile.ts";

// The standard's table gives SH the opcode 5, which is PN's. Files have 1.
const [ZEROS, SET_HIGH, RAISE, LOWER, HIGHS, ZEROS_THEN_HIGH, RAISE_AND_STEP] = [0, 1, 2, 3, 4, 5, 6];

export function decodePlio(words: Int16Array, count: number): Int32Array {
  // The old header is three words and ends in the length. The new one states its own size.
  const old = words[2] > 0;
  const length = old ? words[2] : words[4] * 32768 + words[3];
  const first = old ? 3 : words[1];
  if (!(first >= 3 && first <= length && length <= words.length))
    throw new BadTile("the PLIO list has a wrong length");
  const out = new Int32Array(count);
  let high = 1;
  let at = 0;
  for (let index = first; index < length; index++) {
    const opcode = (words[index] >> 12) & 7;
    const data = words[index] & 4095;
    if (opcode === ZEROS) at += data;
    else if (opcode === SET_HIGH) high = words[++index] * 4096 + data;
    else if (opcode === RAISE || opcode === LOWER) high += opcode === RAISE ? data : -data;
    else if (opcode === HIGHS || opcode === ZEROS_THEN_HIGH) {
      out.fill(high, opcode === HIGHS ? at : at + Math.max(0, data - 1), at + data);
      at += data;
    } else {
      high += opcode === RAISE_AND_STEP ? data : -data;
      out[at++] = high;
    }
    if (at > count || index >= length) throw new BadTile("the PLIO list runs past the end of the tile");
  }
  return out;
}
