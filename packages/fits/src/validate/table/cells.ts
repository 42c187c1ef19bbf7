// What the bytes of a cell may be (FITS 4.0, sections 7.2.4, 7.2.5 and 7.3.3.1).
import { type FindingSeries, hexByte } from "@sciconv/model/internal";
import { type Alphabet, alphabetOf } from "../bytes.ts";
import type { Hdu } from "../hdu.ts";
import { must, type Rule } from "../rules.ts";

export interface Content {
  readonly alphabet: Alphabet;
  readonly rule: Rule;
  /** Completes "the byte 0x.. ". */
  readonly complaint: string;
  /** Whatever follows a NUL is undefined. */
  readonly endsAtNul?: boolean;
}

/** A part of every row with one kind of content. */
export interface Stretch {
  readonly column?: number;
  readonly offset: number;
  readonly bytes: number;
  readonly content: Content;
}

/** A short part of every row that has to be parsed. */
export interface Field {
  readonly offset: number;
  readonly bytes: number;
  /** The field starts at `at` in `rows`, which is `offset` in the file. */
  inspect(rows: DataView, at: number, row: number, offset: number): void;
}

const PRINTABLE = alphabetOf((byte) => byte >= 32 && byte <= 126);

export const ASCII_TEXT: Content = {
  alphabet: PRINTABLE,
  rule: must("7.2.5"),
  complaint: "is not printable ASCII",
};

const BINARY_TEXT: Content = { ...ASCII_TEXT, rule: must("7.3.3.1"), endsAtNul: true };

const LOGICAL: Content = {
  alphabet: alphabetOf((byte) => "TF\0".includes(String.fromCharCode(byte))),
  rule: must("7.3.3.1"),
  complaint: "is not T, F or NUL",
};

/** By the number of bits in use in the last byte. */
const LAST_BITS = Array.from(
  { length: 8 },
  (_, used): Content => ({
    alphabet: alphabetOf((byte) => (byte & (0xff >> used)) === 0),
    rule: must("7.3.3.1"),
    complaint: "has bits set after the end of the bit array",
  }),
);

/** The part of `count` binary items that not every byte is right for, if any. */
export function stretchOf(code: string, count: number): Stretch | undefined {
  if (code === "X")
    return count % 8 ? { offset: Math.floor(count / 8), bytes: 1, content: LAST_BITS[count % 8] } : undefined;
  const content = code === "A" ? BINARY_TEXT : code === "L" ? LOGICAL : undefined;
  return content && count > 0 ? { offset: 0, bytes: count, content } : undefined;
}

/** Reports one kind of fault in one column. `describe` is not called for those that are only counted. */
export type CellReport = (row: number, offset: number, describe: () => string) => void;

export function cellReport(hdu: Hdu, rule: Rule | undefined, column: number | undefined): CellReport {
  const series: FindingSeries = hdu.file.log.series();
  return (row, offset, describe) => {
    if (rule) series(() => hdu.finding(rule, describe(), { row: row + 1, column, offset }));
  };
}

export function reportByte(
  report: CellReport,
  content: Content,
  row: number,
  offset: number,
  byte: number,
): void {
  if (byte !== 0 || !content.endsAtNul)
    report(row, offset, () => `the byte ${hexByte(byte)} ${content.complaint}`);
}
