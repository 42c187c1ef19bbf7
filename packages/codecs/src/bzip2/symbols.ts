// The coded part of a block: Huffman codes for positions in a move-to-front list of byte values.
import { peekBits } from "@sciconv/model/internal";
import type { BitReader } from "./bit-reader.ts";
import { HuffmanTable, NO_SYMBOL } from "./huffman.ts";

const MIN_TABLES = 2;
const MAX_TABLES = 6;
/** Each group of codes may use another table. */
const GROUP_CODES = 50;
const OVERFULL = "a block holds more than the stream's header allows";

export class SymbolReader {
  readonly #bits: BitReader;
  readonly #tables = Array.from({ length: MAX_TABLES }, () => new HuffmanTable());
  /** The move-to-front list, four bytes to a word from the low end, so that it shifts a word at a time. */
  readonly #recent = new Int32Array(64);

  constructor(bits: BitReader) {
    this.#bits = bits;
  }

  /** Puts the block's bytes, as the Burrows-Wheeler transform left them, in `column`, and counts them. */
  read(column: Uint8Array): number {
    const bits = this.#bits;
    const valueCount = this.#readUsedValues();
    const tableCount = bits.read(3);
    if (tableCount < MIN_TABLES || tableCount > MAX_TABLES) {
      throw bits.damaged(`a block's number of Huffman tables is ${tableCount}`);
    }
    const tables = this.#tables.slice(0, tableCount);
    const selected = readSelectors(bits, tables);
    for (const table of tables) table.read(bits, valueCount + 2);
    return readCodes(bits, selected, this.#recent, valueCount + 1, column);
  }

  /** A bitmap of 16 ranges, then one of 16 byte values for each range that is used. */
  #readUsedValues(): number {
    const ranges = this.#bits.read(16);
    let count = 0;
    this.#recent.fill(0);
    for (let range = 0; range < 16; range++) {
      const used = ranges & (0x8000 >> range) ? this.#bits.read(16) : 0;
      for (let value = 0; value < 16; value++) {
        if (!(used & (0x8000 >> value))) continue;
        this.#recent[count >> 2] |= (16 * range + value) << (8 * (count & 3));
        count++;
      }
    }
    if (count === 0) throw this.#bits.damaged("a block uses no byte values");
    return count;
  }
}

/** The table of each group, stored in unary as a position in a move-to-front list. */
function readSelectors(bits: BitReader, tables: readonly HuffmanTable[]): HuffmanTable[] {
  const recent = [...tables];
  const selected: HuffmanTable[] = [];
  for (let left = bits.read(15); left > 0; left--) {
    let table = recent[0];
    for (let index = 1; bits.read(1); index++) {
      if (index === recent.length) throw bits.damaged("a block selects a Huffman table that it lacks");
      const next = recent[index];
      recent[index] = table;
      table = next;
    }
    recent[0] = table;
    selected.push(table);
  }
  return selected;
}

function moveToFront(list: Int32Array, index: number): number {
  const last = index >> 2;
  const shift = 8 * (index & 3);
  const value = (list[last] >>> shift) & 255;
  let carry = value;
  for (let at = 0; at < last; at++) {
    const word = list[at];
    list[at] = (word << 8) | carry;
    carry = word >>> 24;
  }
  const unmoved = -256 << shift;
  list[last] = (list[last] & unmoved) | (((list[last] << 8) | carry) & ~unmoved);
  return value;
}

/** Symbols 0 and 1 are the digits 1 and 2, low ones first, of a base-2 count of repeats of the front value. */
function readCodes(
  bits: BitReader,
  selected: readonly HuffmanTable[],
  recent: Int32Array,
  endSymbol: number,
  column: Uint8Array,
): number {
  const { view } = bits;
  const capacity = column.length;
  let position = bits.position;
  let length = 0;
  let digit = 0;
  for (const table of selected) {
    for (let left = GROUP_CODES; left > 0; left--) {
      const code = table.decode(peekBits(view, position));
      const symbol = code >> 5;
      position += code & 31;
      if (symbol < 2) {
        const end = length + ((symbol + 1) << digit++);
        if (end > capacity) throw damagedAt(bits, position, OVERFULL);
        const value = recent[0] & 255;
        while (length < end) column[length++] = value;
      } else if (symbol < endSymbol) {
        if (length === capacity) throw damagedAt(bits, position, OVERFULL);
        column[length++] = moveToFront(recent, symbol - 1);
        digit = 0;
      } else {
        if (symbol === NO_SYMBOL) throw damagedAt(bits, position, "a block holds an unknown Huffman code");
        bits.moveTo(position);
        return length;
      }
    }
    bits.moveTo(position);
  }
  throw bits.damaged("a block has no end");
}

/** Moves first, so that nonsense read from beyond the end of the file is reported as a cut. */
function damagedAt(bits: BitReader, position: number, cause: string): Error {
  bits.moveTo(position);
  return bits.damaged(cause);
}
