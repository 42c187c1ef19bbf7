// A header's values by keyword, whichever way the caller has them.
import { type Attributes, UnsupportedError } from "@sciconv/model/internal";

/** An HDU's `cards`, the `attributes` that they became, or plain values by keyword. */
export type WcsHeader =
  | readonly { readonly keyword: string; readonly value: unknown }[]
  | Attributes
  | Readonly<Record<string, unknown>>;

export type Entry = readonly [keyword: string, value: unknown];

/** Stands for a keyword that is given twice, with different values. Readers disagree on which counts. */
const CONFLICT = Symbol("conflict");

/** CD1_2 is no repeat of a CD1. */
const HALF_A_KEYWORD = /^(PC|CD|PV|PS|WAT|[AB]_|T(P?[CVS]|P|CD)|\dP?[VS])\d+$/;

function entriesOf(header: WcsHeader): Entry[] {
  if (Array.isArray(header)) return header.map(({ keyword, value }) => [keyword, value]);
  if (!(header instanceof Map)) return Object.entries(header);
  // In the model, the repeat of a keyword has a suffix.
  return [...(header as Attributes)].map(([name, { value }]) => {
    const first = /^(.+)_\d+$/.exec(name)?.[1];
    return [first && header.has(first) && !HALF_A_KEYWORD.test(first) ? first : name, value];
  });
}

export class Keywords {
  readonly #values = new Map<string, unknown>();

  constructor(entries: Iterable<Entry>) {
    for (const [keyword, value] of entries) {
      if (value === null || value === undefined) continue;
      const differs = this.#values.has(keyword) && this.#values.get(keyword) !== value;
      this.#values.set(keyword, differs ? CONFLICT : value);
    }
  }

  static of(header: WcsHeader): Keywords {
    return new Keywords(entriesOf(header));
  }

  get entries(): Entry[] {
    return [...this.#values];
  }

  has(keyword: string): boolean {
    return this.#values.has(keyword);
  }

  matching(pattern: RegExp): RegExpExecArray[] {
    return [...this.#values.keys()].map((keyword) => pattern.exec(keyword)).filter((match) => match !== null);
  }

  #value(keyword: string): unknown {
    const value = this.#values.get(keyword);
    if (value === CONFLICT) throw new UnsupportedError(`${keyword} is given twice, with different values`);
    return value;
  }

  /** With its leading blanks. Anything but one text counts as none. */
  rawText(keyword: string): string | undefined {
    const value = this.#values.get(keyword);
    return typeof value === "string" ? value : undefined;
  }

  /** Throws an UnsupportedError, as `number` does, if the keyword is there but cannot be used. */
  text(keyword: string): string {
    const value = this.#value(keyword) ?? "";
    if (typeof value !== "string") throw new UnsupportedError(`${keyword} is not text`);
    return value.trim();
  }

  number(keyword: string): number | undefined {
    const value = this.#value(keyword);
    if (value === undefined) return undefined;
    if (typeof value === "bigint" || Number.isFinite(value)) return Number(value);
    throw new UnsupportedError(`${keyword} is not a number`);
  }
}
