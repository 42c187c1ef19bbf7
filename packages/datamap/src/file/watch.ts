// What is looked at in each record of one layout, while the file is indexed.
import { type Clock, clockOf, microsecondsOf } from "../radar/clock.ts";
import { isNumberType, NUMBER_READERS, type NumberReader, type NumberType } from "../wire/types.ts";
import { SteadyValues } from "./steady.ts";
import type { Found } from "./walk.ts";

export interface TextFacts {
  longest: number;
  /** The first record in which it is not ASCII. */
  oddAt?: number;
}

export class Watch {
  readonly clock: Clock | undefined;
  /** By position in the layout. */
  readonly texts = new Map<number, TextFacts>();
  readonly #timeFields: readonly { readonly position: number; readonly read: NumberReader }[];
  readonly #timeParts: number[] = [];
  readonly steady: SteadyValues;
  /** The strings that are not steady. */
  readonly #changingTexts: { readonly position: number; readonly facts: TextFacts }[] = [];

  /** `found` is the layout's first record. */
  constructor(
    readonly id: number,
    found: Found,
    bounds: Int32Array,
  ) {
    const { slots } = found.layout;
    this.steady = new SteadyValues(found, bounds);
    for (const [position, { type }] of slots.entries()) {
      if (type !== "string") continue;
      const facts = { longest: 0 };
      this.texts.set(position, facts);
      measure(facts, found, bounds, position);
      if (!this.steady.values.has(position)) this.#watchText(position);
    }
    const find = (name: string): number =>
      slots.findIndex((slot) => slot.name === name && slot.rank === 0 && isNumberType(slot.type));
    this.clock = clockOf((name) => find(name) >= 0);
    // Only the last, the microseconds, may be lacking.
    this.#timeFields = (this.clock?.fields.map(find) ?? [])
      .filter((position) => position >= 0)
      .map((position) => ({ position, read: NUMBER_READERS[slots[position].type as NumberType] }));
  }

  see(found: Found, bounds: Int32Array): void {
    for (;;) {
      const position = this.steady.changedIn(found, bounds);
      if (position < 0) break;
      this.steady.drop(position);
      this.#watchText(position);
    }
    for (const { position, facts } of this.#changingTexts) measure(facts, found, bounds, position);
  }

  /** In microseconds since 1970, or NaN. */
  timeOf(view: DataView, start: number, bounds: Int32Array): number {
    const parts = this.#timeParts;
    for (let index = 0; index < this.#timeFields.length; index++) {
      const { position, read } = this.#timeFields[index];
      parts[index] = Number(read(view, start + bounds[2 * position]));
    }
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
