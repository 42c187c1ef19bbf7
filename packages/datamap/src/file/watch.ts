// What is looked at in each record of one layout, while the file is indexed.
import { viewOf } from "@sciconv/model/internal";
import { type Clock, clockOf, microsecondsOf } from "../radar/clock.ts";
import { type Layout, sameRun } from "../wire/layout.ts";
import { isNumberType, type NumberType, numberAt } from "../wire/types.ts";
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
  readonly #layout: Layout;
  readonly #timeSlots: readonly number[];
  /** The small values that every record has had so far. Most of a radar's settings stay here, and are not read again. */
  #steady: { readonly position: number; readonly value: DataView; readonly length: number }[] = [];

  /** `found` is the layout's first record. */
  constructor(
    readonly id: number,
    found: Found,
    bounds: Int32Array,
  ) {
    const { slots } = found.layout;
    this.#layout = found.layout;
    for (const [position, { type, rank }] of slots.entries()) {
      if (type === "string") this.texts.set(position, { longest: 0 });
      const value = found.bytes.subarray(
        found.start + bounds[2 * position],
        found.start + bounds[2 * position + 1],
      );
      if (rank === 0 && value.length <= MAX_STEADY_BYTES)
        this.#steady.push({ position, value: viewOf(value.slice()), length: value.length });
    }
    const find = (name: string): number =>
      slots.findIndex((slot) => slot.name === name && slot.rank === 0 && isNumberType(slot.type));
    this.clock = clockOf((name) => find(name) >= 0);
    this.#timeSlots = this.clock?.fields.map(find) ?? [];
  }

  /** The stored bytes of a scalar that is the same in every record. */
  steadyValue(position: number): Uint8Array | undefined {
    const steady = this.#steady.find((it) => it.position === position);
    return steady && new Uint8Array(steady.value.buffer);
  }

  /** Returns the record's time, in microseconds since 1970, or NaN. */
  see({ number, bytes, view, start }: Found, bounds: Int32Array): number {
    for (let index = this.#steady.length - 1; index >= 0; index--) {
      const { position, value, length } = this.#steady[index];
      const at = bounds[2 * position];
      if (bounds[2 * position + 1] - at !== length || !sameRun(view, start + at, value, 0, length))
        this.#steady.splice(index, 1);
    }
    for (const [position, facts] of this.texts)
      if (!measure(facts, bytes, start + bounds[2 * position], start + bounds[2 * position + 1]))
        facts.oddAt ??= number;
    const parts: number[] = [];
    for (const position of this.#timeSlots) {
      const type = this.#layout.slots[position]?.type as NumberType | undefined;
      parts.push(type ? Number(numberAt(type, view, start + bounds[2 * position])) : 0);
    }
    return this.clock ? microsecondsOf(parts) : Number.NaN;
  }
}

/** Notes the longest of the strings, and returns whether they are ASCII. */
function measure(facts: TextFacts, bytes: Uint8Array, start: number, end: number): boolean {
  let bits = 0;
  for (let at = start | 0, from = at; at < end; at++) {
    const byte = bytes[at];
    bits |= byte;
    if (byte !== 0) continue;
    if (at - from > facts.longest) facts.longest = at - from;
    from = at + 1;
  }
  return bits < 128;
}
