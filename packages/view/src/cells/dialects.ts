// How each output format spells what is not a plain number.
import { printable } from "../words.ts";

export interface Dialect {
  /** It is for people: TDISP and dates apply. */
  readonly isDisplay: boolean;
  readonly missing: string;
  text(value: string): string;
  /** A number that a JSON parser would round or reject. */
  unusual(digits: string): string;
  /** The dialect of what is inside lists and compounds, and how one of those then becomes a cell. */
  readonly inner?: Dialect;
  enclose(nested: string): string;
}

const same = (text: string): string => text;
const jsonString = (text: string): string => printable(JSON.stringify(text));

export const JSON_DIALECT: Dialect = {
  isDisplay: false,
  missing: "null",
  text: jsonString,
  unusual: (digits) => `"${digits}"`,
  enclose: same,
};

const INNER_TEXT: Dialect = {
  isDisplay: true,
  missing: "--",
  text: jsonString,
  unusual: same,
  enclose: same,
};

export const TEXT_DIALECT: Dialect = { ...INNER_TEXT, text: printable, inner: INNER_TEXT };

/** What a spreadsheet would run. Some skip blanks first, or take the full-width signs too. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])/;
/** Some spreadsheets split at semicolons and tabs, and some readers drop blanks at the ends. */
const NEEDS_QUOTES = /[",;\t\r\n]|^ | $/;
const HARMLESS = /^\w[\w.+:/-]*$/;

function csvField(text: string): string {
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvText(text: string): string {
  if (HARMLESS.test(text)) return text;
  const inert = text.replace(/[^\t\r\n]+/g, printable);
  return csvField(FORMULA.test(inert) ? `'${inert}` : inert);
}

export const CSV_DIALECT: Dialect = {
  isDisplay: false,
  missing: "",
  text: csvText,
  unusual: same,
  inner: JSON_DIALECT,
  enclose: csvField,
};
