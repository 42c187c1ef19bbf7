// Looking through stretches of a file for a byte that does not belong, in bounded memory.
import { BATCH_BYTES, readUpTo } from "@sciconv/model/internal";
import type { Examination } from "./hdu.ts";

/** For each of the 256 bytes, 1 if it belongs. */
export type Alphabet = Uint8Array;

export function alphabetOf(belongs: (byte: number) => boolean): Alphabet {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(belongs(byte)));
}

/** The index of the first byte outside the alphabet, or `to`. */
export function skipOver(alphabet: Alphabet, bytes: Uint8Array, from: number, to: number): number {
  let at = from;
  while (at < to && alphabet[bytes[at]]) at++;
  return at;
}

const READ_AHEAD_BYTES = 64 << 10;

/** Keeps the last piece read, so that many short stretches in order cost few reads. */
export class ByteSearch {
  readonly #file: Examination;
  #start = 0;
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(file: Examination) {
    this.#file = file;
  }

  /** The first byte outside the alphabet. The search ends with the file. */
  async find(
    alphabet: Alphabet,
    from: number,
    to: number,
  ): Promise<{ offset: number; byte: number } | undefined> {
    const { source, signal } = this.#file;
    const end = Math.min(to, source.size);
    for (let at = from; at < end; ) {
      if (at < this.#start || at >= this.#start + this.#bytes.length) {
        const length = Math.min(BATCH_BYTES, Math.max(READ_AHEAD_BYTES, end - at));
        this.#bytes = await readUpTo(source, at, length, signal);
        this.#start = at;
      }
      const limit = Math.min(end - this.#start, this.#bytes.length);
      const index = skipOver(alphabet, this.#bytes, at - this.#start, limit);
      at = this.#start + index;
      if (index < limit) return { offset: at, byte: this.#bytes[index] };
    }
    return undefined;
  }
}
