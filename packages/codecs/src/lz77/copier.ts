// LZ4, LZF, BloscLZ and Snappy differ only in how they spell "copy from the input" and "repeat earlier output".
import { endsEarly, tooLong } from "../bounds.ts";

/** Shorter runs are copied sooner by a loop than by a call. */
const BULK_BYTES = 48;

/** Carries out those two commands, with every bound checked. */
export class Copier {
  readonly #input: Uint8Array;
  readonly #output: Uint8Array;
  #read = 0;
  written = 0;

  constructor(input: Uint8Array, output: Uint8Array) {
    this.#input = input;
    this.#output = output;
  }

  get done(): boolean {
    return this.#read === this.#input.length;
  }

  byte(): number {
    if (this.#read >= this.#input.length) throw endsEarly();
    return this.#input[this.#read++];
  }

  /** The sum of the bytes up to and including the first that is not 255. */
  longCount(): number {
    for (let count = 0; ; ) {
      const byte = this.byte();
      count += byte;
      if (byte !== 255) return count;
    }
  }

  literal(length: number): void {
    const input = this.#input;
    const output = this.#output;
    let from = this.#read;
    let to = this.written;
    const end = to + length;
    if (from + length > input.length) throw endsEarly();
    if (end > output.length) throw tooLong(output.length);
    this.#read = from + length;
    this.written = end;
    if (length >= BULK_BYTES) output.set(input.subarray(from, from + length), to);
    else while (to < end) output[to++] = input[from++];
  }

  repeat(distance: number, length: number): void {
    const output = this.#output;
    let to = this.written;
    let from = to - distance;
    const end = to + length;
    if (distance === 0 || from < 0)
      throw new Error("the compressed data refers to bytes that it has not given");
    if (end > output.length) throw tooLong(output.length);
    this.written = end;
    if (length < BULK_BYTES) {
      while (to < end) output[to++] = output[from++];
      return;
    }
    // A repeat may overlap itself, so each copy takes only what is there, which doubles it.
    while (to < end) {
      const count = Math.min(to - from, end - to);
      output.copyWithin(to, from, from + count);
      to += count;
    }
  }
}
