import type { BitReader } from "./bit-reader.ts";

const MAX_CODE_BITS = 20;
const QUICK_BITS = 10;
const MAX_SYMBOLS = 258;

/** What bits that are no code decode to. */
export const NO_SYMBOL = MAX_SYMBOLS;

/** A canonical Huffman code: shorter codes come first, and those of one length are in symbol order. */
export class HuffmanTable {
  /** The answer of `decode` by the first bits, or 0 where they start a longer code. */
  readonly #quick = new Uint16Array(1 << QUICK_BITS);
  readonly #symbols = new Uint16Array(MAX_SYMBOLS);
  /** By length: one past the last code, and what to add to a code to index `#symbols`. */
  readonly #ends = new Int32Array(MAX_CODE_BITS + 1);
  readonly #bases = new Int32Array(MAX_CODE_BITS + 1);

  /** Replaces the code. One with gaps or overlaps is let through, as bzip2 does: a block need not use it. */
  read(bits: BitReader, symbolCount: number): void {
    const lengths = readLengths(bits, symbolCount);
    this.#quick.fill(0);
    for (let length = 1, code = 0, rank = 0; length <= MAX_CODE_BITS; length++, code *= 2) {
      this.#bases[length] = rank - code;
      const spare = QUICK_BITS - length;
      for (let symbol = 0; symbol < symbolCount; symbol++) {
        if (lengths[symbol] !== length) continue;
        if (spare >= 0) this.#quick.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
        this.#symbols[rank++] = symbol;
        code++;
      }
      this.#ends[length] = code;
    }
  }

  /** Gives `symbol << 5 | length` for the code at the top of `word`. */
  decode(word: number): number {
    return this.#quick[word >>> (32 - QUICK_BITS)] || this.#decodeLong(word);
  }

  #decodeLong(word: number): number {
    for (let length = QUICK_BITS + 1; length <= MAX_CODE_BITS; length++) {
      const code = word >>> (32 - length);
      if (code < this.#ends[length]) return (this.#symbols[code + this.#bases[length]] << 5) | length;
    }
    return (NO_SYMBOL << 5) | MAX_CODE_BITS;
  }
}

/** Each length is reached from the one before in steps: 10 is up, 11 is down and 0 is done. */
function readLengths(bits: BitReader, symbolCount: number): number[] {
  const lengths: number[] = [];
  let length = bits.read(5);
  while (lengths.length < symbolCount) {
    if (length < 1 || length > MAX_CODE_BITS) throw bits.damaged(`a Huffman code is ${length} bits long`);
    if (bits.read(1)) length += bits.read(1) ? -1 : 1;
    else lengths.push(length);
  }
  return lengths;
}
