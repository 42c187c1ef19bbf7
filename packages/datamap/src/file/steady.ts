// The scalars that every record of a layout has had alike. Most of a radar's settings are, and need not be read again.
import type { Found } from "./walk.ts";

/** Larger values are not worth keeping. */
const MAX_BYTES = 256;
/** The NUL after a name, and the type. Comparing these too shows that a string starts where it did. */
const HEAD_END_BYTES = 2;
const CHECK_STRIDE = 3;

export class SteadyValues {
  /** The stored bytes, by position in the layout. */
  readonly values = new Map<number, Uint8Array>();
  /**
   * For each word to compare: the position, how far before the value's end the word starts, and the word.
   * They run backwards, so that a shorter string differs before anything outside its record is looked at.
   */
  #checks: number[] = [];

  /** `found` is the layout's first record. */
  constructor({ layout, bytes, view, start }: Found, bounds: Int32Array) {
    for (const [position, { type, rank }] of layout.slots.entries()) {
      const end = start + bounds[2 * position + 1];
      const length = bounds[2 * position + 1] - bounds[2 * position];
      if (rank > 0 || type === "record" || length > MAX_BYTES) continue;
      this.values.set(position, bytes.slice(end - length, end));
      const span = type === "string" ? length + HEAD_END_BYTES : length;
      for (let back = 4; back < span + 4; back += 4) {
        const within = Math.max(4, Math.min(back, span));
        this.#checks.push(position, within, view.getInt32(end - within, true));
      }
    }
  }

  /** The position of a value that is another in this record, or -1. */
  changedIn({ view, start }: Found, bounds: Int32Array): number {
    const checks = this.#checks;
    for (let at = 0; at < checks.length; at += CHECK_STRIDE) {
      const end = start + bounds[2 * checks[at] + 1];
      if (view.getInt32(end - checks[at + 1], true) !== checks[at + 2]) return checks[at];
    }
    return -1;
  }

  drop(position: number): void {
    this.values.delete(position);
    this.#checks = this.#checks.filter((_, at, all) => all[at - (at % CHECK_STRIDE)] !== position);
  }
}
