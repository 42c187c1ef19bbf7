// One HDU under examination: its records by position, and where findings about it go.

import type { ByteSource, Finding, FindingLog } from "@sciconv/model/internal";
import { KIND_OF_EXTENSION } from "../hdu/structure.ts";
import type { HduKind } from "../hdu/view.ts";
import { CARD_BYTES } from "../header/card.ts";
import type { Header } from "../header/header.ts";
import { type Entry, entryOf, type ValueType } from "./header/entry.ts";
import type { Rule, Tolerances } from "./rules.ts";

export interface Examination {
  readonly source: ByteSource;
  readonly log: FindingLog;
  readonly tolerances: Tolerances;
  readonly signal: AbortSignal | undefined;
}

/** A tile-compressed HDU is checked as the binary table that it is stored in. */
export type Kind = Exclude<HduKind, `compressed-${string}`>;

type Position = Pick<Finding["place"], "card" | "keyword" | "row" | "column"> & { readonly offset?: number };

const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  string: "a string",
  logical: "T or F",
  integer: "an integer",
  real: "a real number",
  complex: "a complex number",
  undefined: "blank",
  malformed: "malformed",
  none: "absent",
};

export class Hdu {
  readonly file: Examination;
  readonly index: number;
  readonly offset: number;
  readonly dataOffset: number;
  /** Where the END record starts. */
  readonly endOffset: number;
  readonly kind: Kind;
  readonly entries: readonly Entry[];
  readonly #first = new Map<string, Entry>();

  constructor(file: Examination, index: number, offset: number, header: Header, headerBytes: number) {
    this.file = file;
    this.index = index;
    this.offset = offset;
    this.dataOffset = offset + headerBytes;
    let at = offset;
    this.entries = header.cards.map((card) => {
      const entry = entryOf(card, (at - offset) / CARD_BYTES + 1, at);
      at += card.image.length;
      if (entry.type !== "none" && !this.#first.has(entry.keyword)) this.#first.set(entry.keyword, entry);
      return entry;
    });
    this.endOffset = at;
    if (index > 0)
      this.kind = (KIND_OF_EXTENSION.get(this.text("XTENSION")?.trim() ?? "") ?? "unknown") as Kind;
    else this.kind = this.isTrue("GROUPS") && this.number("NAXIS1") === 0 ? "random-groups" : "image";
  }

  get compressed(): "image" | "table" | undefined {
    if (this.kind !== "binary-table") return undefined;
    return this.isTrue("ZIMAGE") ? "image" : this.isTrue("ZTABLE") ? "table" : undefined;
  }

  /** The first record that gives this keyword a value field. */
  find(keyword: string): Entry | undefined {
    return this.#first.get(keyword);
  }

  /** The first record of each keyword that matches, with the pattern's groups. */
  *matching(pattern: RegExp): Generator<[Entry, ...string[]]> {
    for (const entry of this.#first.values()) {
      const match = pattern.exec(entry.keyword);
      if (match) yield [entry, ...match.slice(1)];
    }
  }

  text(keyword: string): string | undefined {
    return this.find(keyword)?.text;
  }

  number(keyword: string): number | undefined {
    return this.find(keyword)?.number;
  }

  isTrue(keyword: string): boolean {
    return this.find(keyword)?.token === "T";
  }

  finding(rule: Rule, message: string, { offset, card, keyword, row, column }: Position): Finding {
    const extname = this.text("EXTNAME") || undefined;
    return { ...rule, place: { hdu: this.index, extname, card, keyword, row, column }, offset, message };
  }

  /** Without a position, the finding is about the header as a whole. */
  report(rule: Rule | undefined, message: string, position: Position = { offset: this.offset }): void {
    if (rule) this.file.log.add(this.finding(rule, message, position));
  }

  /** Reports the keyword if it is absent. */
  require(keyword: string, rule: Rule): Entry | undefined {
    const entry = this.find(keyword);
    if (!entry) this.report(rule, "the keyword is required but absent", { keyword, offset: this.offset });
    return entry;
  }

  /** Whether the value has the type, reporting it if not. An integer is also a real number. */
  expectType(entry: Entry, type: ValueType, rule: Rule): boolean {
    if (entry.type === type || (type === "real" && entry.type === "integer")) return true;
    // A malformed value is an error of syntax already.
    if (entry.type !== "malformed")
      this.report(rule, `the value is ${TYPE_NAMES[entry.type]}, but must be ${TYPE_NAMES[type]}`, entry);
    return false;
  }
}
