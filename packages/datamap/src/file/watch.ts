// What is looked at in each record of one layout, while the file is indexed.
import { viewOf } from "@sciconv/model/internal";
import { type Clock, clockOf, microsecondsOf } from "../radar/clock.ts";
import { sameRun } from "../wire/matcher.ts";
import { isNumberType, NUMBER_READERS, type NumberReader, type NumberType } from "../wire/types.ts";
import type { Found } from "./walk.ts";

export interface TextFacts {
  longest: number;
  /** The first record in which it is not ASCII. */
  oddAt?: number;
}

/** Larger values are not worth keeping. */
const MAX_STEADY_BYTES = 256;

export class Watch {
  readonly clock: Clock | undefined;
  /** By position in the layout. */
  readonly texts = new Map<number, TextFacts>();
  readonly #timeFields: readonly { readonly position: number; readonly read: NumberReader }[];
  /** The small values that every record has had so far. Most of a radar's settings stay here, and are not read again. */
  #steady: { readonly position: number; readonly value: DataView; readonly length: number }[] = [];
  /** The strings that are not among them. */
  readonly #changingTexts: { readonly position: number; readonly facts: TextFacts }[] = [];

  /** `found` is the layout's first record. */
  constructor(
    readonly id: number,
    found: Found,
    bounds: Int32Array,
  ) {
    const { slots } = found.layout;
    for (const [position, { type, rank }] of slots.entries()) {
      if (type === "string") {
        const facts = { longest: 0 };
        this.texts.set(position, facts);
        measure(facts, found, bounds, position);
      }
      const value = found.bytes.subarray(
        found.start + bounds[2 * position],
        found.start + bounds[2 * position + 1],
      );
      if (rank === 0 && value.length <= MAX_STEADY_BYTES)
        this.#steady.push({ position, value: viewOf(value.slice()), length: value.length });
      else this.#watchText(position);
    }
    const find = (name: string): number =>
      slots.findIndex((slot) => slot.name === name && slot.rank === 0 && isNumberType(slot.type));
    this.clock = clockOf((name) => find(name) >= 0);
    // Only the last, the microseconds, may be lacking.
    this.#timeFields = (this.clock?.fields.map(find) ?? [])
      .filter((position) => position >= 0)
      .map((position) => ({ position, read: NUMBER_READERS[slots[position].type as NumberType] }));
  }

  /** The stored bytes of a scalar that is the same in every record. */
  steadyValue(position: number): Uint8Array | undefined {
    const steady = this.#steady.find((it) => it.position === position);
    return steady && new Uint8Array(steady.value.buffer);
  }

  /** Returns the record's time, in microseconds since 1970, or NaN. */
  see(found: Found, bounds: Int32Array): number {
    const { view, start } = found;
    for (let index = this.#steady.length - 1; index >= 0; index--) {
      const { position, value, length } = this.#steady[index];
      const at = bounds[2 * position];
      if (bounds[2 * position + 1] - at === length && sameRun(view, start + at, value, 0, length)) continue;
      this.#steady.splice(index, 1);
      this.#watchText(position);
    }
    for (const { position, facts } of this.#changingTexts) measure(facts, found, bounds, position);
    const parts: number[] = [];
    for (const { position, read } of this.#timeFields)
      parts.push(Number(read(view, start + bounds[2 * position])));
    return this.clock ? microsecondsOf(parts) : Number.NaN;
  }

  #watchText(position: number): void {
    const facts = this.texts.get(position);
    if (facts) this.#changingTexts.push({ position, facts });
  }
}

/** Notes the longest of a field's strings, and whether they are ASCII. */
function measure(
  facts: TextFacts,
  { number, bytes, start }: Found,
  bounds: Int32Array,
  position: number,
): void {
  const end = start + bounds[2 * position + 1];
  let bits = 0;
  for (let at = start + bounds[2 * position], from = at; at < end; at++) {
    const byte = bytes[at];
    bits |= byte;
    if (byte !== 0) continue;
    if (at - from > facts.longest) facts.longest = at - from;
    from = at + 1;
  }
  if (bits >= 128) facts.oddAt ??= number;
}
