// The keywords that describe a column (FITS 4.0, sections 7.2.2, 7.3.2 and 7.3.4).
import { product, quoted } from "@sciconv/model/internal";
import { bytesOfItems, type ColumnFormat, parseDimensions, parseFormat } from "../../bintable/format.ts";
import { columnAttributeOf } from "../../header/keywords.ts";
import type { Hdu } from "../hdu.ts";
import type { Entry } from "../header/entry.ts";
import { checkMarker } from "../header/values.ts";
import { must, should } from "../rules.ts";
import type { Table } from "./columns.ts";

const DESCRIBING = /^T(TYPE|UNIT|SCAL|ZERO|NULL|DISP|DIM|[DL]M(?:IN|AX))(\d+)$/;
const DISPLAY =
  /^(?:([AL])(\d+)|([IBOZ])(\d+)(?:\.(\d+))?|(F|E[NS])(\d+)\.(\d+)|([EGD])(\d+)\.(\d+)(?:E(0*[1-9]\d*))?)$/;

function sectionOf(hdu: Hdu): string {
  return hdu.kind === "ascii-table" ? "7.2.2" : "7.3.2";
}

function checkDisplay(hdu: Hdu, entry: Entry, { code }: ColumnFormat): void {
  const { text = "" } = entry;
  // Writers use a blank value for "no preference".
  if (text === "") return;
  const [letters, width, digits = 0, exponent = 2] = DISPLAY.exec(text)?.slice(1).filter(Boolean) ?? [];
  const whole = /^[IBOZ]$/.test(letters);
  // Besides the digits, a real needs room for its point, and for the letter, sign and digits of an exponent.
  const others = /^[ED]/.test(letters) ? 3 + Number(exponent) : Number(letters === "F");
  if (!(Number(width) > 0) || (letters !== "G" && Number(digits) + others > Number(width))) {
    hdu.report(must(sectionOf(hdu)), `${quoted(text)} is not a display format`, entry);
    return;
  }
  const suited = "AL".includes(code)
    ? letters === code
    : whole
      ? "XBIJK".includes(code)
      : !"AL".includes(letters);
  if (!suited && letters !== "G")
    hdu.report(must("7.3.4"), `${quoted(text)} cannot display a column of type ${code}`, entry);
}

function checkShape(hdu: Hdu, entry: Entry, { repeat, descriptor }: ColumnFormat): void {
  if (entry.text === undefined || hdu.kind !== "binary-table") return;
  const shape = entry.text.startsWith("(") ? parseDimensions(entry.text) : undefined;
  // Writers use a blank value for "no shape".
  if (!shape)
    hdu.report(
      (entry.text ? must : should)("7.3.2"),
      `${quoted(entry.text)} is not of the form (l,m,n...)`,
      entry,
    );
  else if (!descriptor && product(shape) > repeat)
    hdu.report(must("7.3.2"), `the shape has ${product(shape)} elements, but a cell holds ${repeat}`, entry);
}

function checkLimit(hdu: Hdu, entry: Entry, column: string, { code }: ColumnFormat): void {
  const rule = should(sectionOf(hdu));
  if ("AL".includes(code)) hdu.report(rule, "the keyword is only for columns of numbers", entry);
  else if (hdu.expectType(entry, "real", rule) && entry.type === "real" && "BIJK".includes(code)) {
    const scaled =
      (hdu.number(`TSCAL${column}`) ?? 1) !== 1 || !Number.isInteger(hdu.number(`TZERO${column}`) ?? 0);
    if (!scaled)
      hdu.report(
        hdu.file.tolerances.fractionalLimit,
        "the limit of a column of integers must be an integer",
        entry,
      );
  }
}

function checkKeyword(hdu: Hdu, entry: Entry, stem: string, column: string, format: ColumnFormat): void {
  const rule = must(sectionOf(hdu));
  const { code } = format;
  const misplaced = (): void =>
    hdu.report(rule, `the keyword must not be used for a column of type ${code}`, entry);
  switch (stem) {
    case "TYPE":
    case "UNIT":
      hdu.expectType(entry, "string", rule);
      break;
    case "SCAL":
    case "ZERO":
      hdu.expectType(entry, "real", rule);
      if ("ALX".includes(code)) misplaced();
      else if (stem === "SCAL" && entry.number === 0)
        hdu.report(should(sectionOf(hdu)), "a scale of zero makes all values equal", entry);
      break;
    case "NULL":
      if (hdu.kind === "ascii-table") hdu.expectType(entry, "string", rule);
      else if (!"BIJK".includes(code)) misplaced();
      else if (hdu.expectType(entry, "integer", rule))
        checkMarker(hdu, entry, 8 * bytesOfItems(code, 1), should("7.3.2"));
      break;
    case "DISP":
      if (hdu.expectType(entry, "string", rule)) checkDisplay(hdu, entry, format);
      break;
    case "DIM":
      checkShape(hdu, entry, format);
      break;
    default:
      checkLimit(hdu, entry, column, format);
  }
}

function checkNames(hdu: Hdu, fields: number): void {
  const rule = should(sectionOf(hdu));
  const seen = new Map<string, number>();
  for (let column = 1; column <= fields; column++) {
    const entry = hdu.find(`TTYPE${column}`);
    if (!entry?.text) {
      hdu.report(rule, "the column has no name", { column, offset: entry?.offset ?? hdu.offset });
      continue;
    }
    const name = entry.text.toUpperCase();
    if (seen.has(name))
      hdu.report(rule, `column ${seen.get(name)} is also named ${quoted(entry.text)}`, entry);
    else seen.set(name, column);
    if (/\W/.test(name)) {
      const message = `${quoted(entry.text)} should hold only letters, digits and underscores`;
      hdu.report({ ...rule, severity: "advice" }, message, entry);
    }
  }
}

export function checkColumnKeywords(hdu: Hdu, { fields, columns }: Table): void {
  const formats = new Map(
    // In a compressed table these keywords describe the original columns (section 10.3.1).
    columns.map(({ number, format }) => [
      number,
      hdu.compressed === "table" ? parseFormat(hdu.text(`ZFORM${number}`) ?? "") : format,
    ]),
  );
  for (const entry of hdu.entries) {
    const [, stem, digits] = DESCRIBING.exec(entry.keyword) ?? [];
    const column = stem ? Number(digits) : columnAttributeOf(entry.keyword)?.column;
    if (column === undefined) continue;
    const format = formats.get(column);
    if (column < 1 || column > fields) {
      // Tools that drop columns leave the newer and the unreserved keywords behind.
      const core = /^T(TYPE|UNIT|SCAL|ZERO|NULL|DISP|DIM|CTYP|CUNI|CRPX|CRVL|CDLT|CROT)\d+$/.test(
        entry.keyword,
      );
      const message = `there is no column ${column}, since TFIELDS is ${fields}`;
      hdu.report((core ? must : should)(sectionOf(hdu)), message, entry);
    } else if (stem && format) checkKeyword(hdu, entry, stem, digits, format);
  }
  checkNames(hdu, fields);
}
