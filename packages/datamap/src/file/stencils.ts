// Most records tell the catalog nothing new: they differ from an earlier one only in values known to vary.
// A kernel finds runs of those. Without it, every record is looked at, with the same result.
import { kernelsOver } from "@sciconv/kernels";
import { type Batch, wordsOver } from "@sciconv/model/internal";
import type { Found } from "./walk.ts";

/** A prime, since sizes go up in even steps. */
const TABLE_ENTRIES = 4093;
const LONGEST_RUN = 4096;
const STORE_BYTES = 4 << 20;
/** Larger records are too few to be worth a copy. */
const MAX_RECORD_BYTES = 128 << 10;
/** How far the stencils made may outnumber the records that fitted one, before the file counts as too varied. */
const MAX_UNREPAID = 2048;
const STENCIL_HEAD_WORDS = 3;

/**
 * A stencil is a record's size, its form, a count of spans, the spans, and a copy of the record. A span is a start
 * and a length. Its bytes must be the same; with a negative length they are text, and need only be NUL, ASCII
 * or neither in the same places.
 */
export class Stencils {
  /** By record size: the address of the latest stencil, or 0. */
  readonly #table: Int32Array;
  readonly #run: Int32Array;
  readonly #store: Uint8Array;
  readonly #words: Int32Array;
  #usedWords = 0;
  #unrepaid = 0;

  /** It must not outlive the batch. */
  constructor(batch: Batch) {
    const integers = (count: number): Int32Array => wordsOver(batch.allocate(4 * count), 4) as Int32Array;
    this.#table = integers(TABLE_ENTRIES).fill(0);
    this.#run = integers(LONGEST_RUN);
    this.#store = batch.allocate(STORE_BYTES);
    this.#words = wordsOver(this.#store, 4) as Int32Array;
  }

  get worthwhile(): boolean {
    return this.#unrepaid < MAX_UNREPAID;
  }

  /** `steady` has the positions of the values that must stay as they are. */
  add(found: Found, form: number, bounds: Int32Array, steady: ReadonlyMap<number, unknown>): void {
    const { layout, bytes, start, end } = found;
    const { slots } = layout;
    const size = end - start;
    if (size > MAX_RECORD_BYTES || !this.worthwhile) return;
    this.#unrepaid++;
    const most = STENCIL_HEAD_WORDS + 2 * (2 * slots.length + 1) + Math.ceil(size / 4);
    const words = this.#words;
    if (this.#usedWords + most > words.length) {
      this.#table.fill(0);
      this.#usedWords = 0;
    }
    const first = this.#usedWords;
    let at = first + STENCIL_HEAD_WORDS;
    const span = (from: number, length: number): void => {
      words[at++] = from;
      words[at++] = length;
    };
    let from = 0;
    for (let position = 0; position < slots.length; position++) {
      const { type } = slots[position];
      // A nested record that is another has to be checked.
      if (type === "record" || steady.has(position)) continue;
      const values = bounds[2 * position];
      span(from, values - from);
      from = bounds[2 * position + 1];
      if (type === "string" && from > values) span(values, values - from);
    }
    if (from < size) span(from, size - from);
    words.set([size, form, (at - first - STENCIL_HEAD_WORDS) / 2], first);
    this.#store.set(bytes.subarray(start, end), 4 * at);
    this.#usedWords = at + Math.ceil(size / 4);
    this.#table[size % TABLE_ENTRIES] = words.byteOffset + 4 * first;
  }

  /** The forms of the records from `start` on, for as long as each fits a stencil and another starts after it. */
  match(bytes: Uint8Array, start: number): Int32Array {
    const [table, run] = [this.#table, this.#run];
    const count = kernelsOver(bytes, table, run, this.#store)?.matchStencils(
      bytes.byteOffset + start,
      bytes.byteOffset + bytes.length,
      table.byteOffset,
      table.length,
      run.byteOffset,
      run.length,
    );
    this.#unrepaid -= count ?? 0;
    return run.subarray(0, count ?? 0);
  }
}
