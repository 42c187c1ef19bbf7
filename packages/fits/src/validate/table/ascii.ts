// The rows of an ASCII table (FITS 4.0, sections 7.2.4 and 7.2.5).

import { BATCH_BYTES, decodeLatin1, quoted } from "@sciconv/model/internal";
import { gapsBetween } from "../../ascii/field.ts";
import { trimBlanks } from "../../header/card.ts";
import { alphabetOf } from "../bytes.ts";
import type { Hdu } from "../hdu.ts";
import { must } from "../rules.ts";
import { ASCII_TEXT, type Content, cellReport, type Field, type Stretch } from "./cells.ts";
import type { Column, Table } from "./columns.ts";

const INTEGER = /^ *[+-]?\d+$/;
const REAL = /^ *[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:(?:[ED][+-]?|[+-])\d+)?$/;
const SEVEN_BITS: Content = {
  alphabet: alphabetOf((byte) => byte < 128),
  rule: must("7.2.4"),
  complaint: "is not ASCII",
};
const TEXT_OR_LINE_END = alphabetOf((byte) => ASCII_TEXT.alphabet[byte] === 1 || byte === 10 || byte === 13);

function numberField(hdu: Hdu, { number, format, offset, bytes }: Column): Field {
  const { impliedPoint, blanksAfterReal } = hdu.file.tolerances;
  const rules = [must("7.2.5"), impliedPoint, blanksAfterReal];
  const [malformed, pointless, leftAligned] = rules.map((rule) => cellReport(hdu, rule, number));
  const marker = hdu.text(`TNULL${number}`)?.trimStart();
  const whole = format.code === "I";
  const inspect: Field["inspect"] = (rows, at, row, position) => {
    const text = trimBlanks(decodeLatin1(new Uint8Array(rows.buffer, rows.byteOffset + at, bytes)));
    // Writers align the marker either way.
    if (text === "" || (marker !== undefined && text.trimStart() === marker)) return;
    const shown = (): string => quoted(text.trimStart());
    if (!(whole ? INTEGER : REAL).test(text))
      malformed(
        row,
        position,
        () => `${shown()} is not ${whole ? "an integer" : "a real number"} as FITS writes one`,
      );
    else if (!whole) {
      if (!text.includes(".")) pointless(row, position, () => `${shown()} has no decimal point`);
      if (text.length < bytes) leftAligned(row, position, () => `${shown()} is not right-justified`);
    }
  };
  return { offset, bytes, inspect };
}

function gapsOf(hdu: Hdu, { columns, rowBytes }: Table): Stretch[] {
  const rule = hdu.file.tolerances.controlsBetweenFields;
  const fields = columns.map(({ offset, bytes }) => ({ start: offset, width: bytes }));
  return gapsBetween(fields, rowBytes).map(([start, end]) => {
    const alphabet = end === rowBytes ? TEXT_OR_LINE_END : ASCII_TEXT.alphabet;
    return {
      offset: start,
      bytes: end - start,
      content: rule ? { ...ASCII_TEXT, alphabet, rule } : SEVEN_BITS,
    };
  });
}

export function asciiRowParts(hdu: Hdu, table: Table): { stretches: Stretch[]; fields: Field[] } {
  // A number too long to hold in memory is only checked as text.
  const isNumber = ({ format, bytes }: Column): boolean => format.code !== "A" && bytes <= BATCH_BYTES;
  const text = table.columns
    .filter((column) => !isNumber(column))
    .map(({ number, offset, bytes }): Stretch => ({ column: number, offset, bytes, content: ASCII_TEXT }));
  return {
    stretches: [...text, ...gapsOf(hdu, table)],
    fields: table.columns.filter(isNumber).map((column) => numberField(hdu, column)),
  };
}
