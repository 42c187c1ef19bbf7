// The keywords that lay out a table (FITS 4.0, sections 7.2.1, 7.2.4, 7.3.1 and 7.3.5).
import { quoted } from "@sciconv/model/internal";
import { bytesInRow, type ColumnFormat, parseFormat } from "../../bintable/format.ts";
import type { Hdu } from "../hdu.ts";
import type { Entry } from "../header/entry.ts";
import { countOf, MAX_INDEX, mandatory, mandatoryRule, numbered } from "../header/mandatory.ts";
import { must, should } from "../rules.ts";

export interface Column {
  /** From 1. */
  readonly number: number;
  /** In an ASCII table the code is A, I, F, E or D, and the repeat count 1. */
  readonly format: ColumnFormat;
  /** Within the row. */
  readonly offset: number;
  readonly bytes: number;
}

export interface Table {
  readonly fields: number;
  /** Those whose format could be read. */
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly rowBytes: number;
  /** From the start of the data. */
  readonly heapStart: number;
  readonly heapBytes: number;
  /** The header says without doubt where every cell is, so that the data can be checked. */
  readonly sound: boolean;
}

/** A TFORMn or ZFORMn value. The reader's parser forgives case and leading blanks; the standard does not. */
export function binaryFormat(hdu: Hdu, entry: Entry): ColumnFormat | undefined {
  const { text = "" } = entry;
  const format = parseFormat(text);
  if (!format || !/^\d*([PQ][A-Z](?!\((?!\d+\)))|[A-OR-Z])/.test(text))
    hdu.report(must("7.3.1"), `${quoted(text)} is not a format of a binary table column`, entry);
  return format;
}

function binaryColumns(hdu: Hdu, fields: number, rowBytes: number): { columns: Column[]; sound: boolean } {
  let width = 0;
  const columns = numbered("TFORM", fields).flatMap((keyword, index): Column[] => {
    const entry = mandatory(hdu, keyword, "string");
    const format = entry && binaryFormat(hdu, entry);
    if (!format) return [];
    if (format.descriptor && format.longest === undefined)
      hdu.report(hdu.file.tolerances.noLongestArray, "the format must state the longest array", entry);
    const [, part] = /^\d*A(\d+)$/.exec(entry.text ?? "") ?? [];
    if (part && format.repeat % Number(part) !== 0)
      hdu.report(
        should("7.3.1"),
        `${format.repeat} characters do not divide into substrings of ${part}`,
        entry,
      );
    const bytes = bytesInRow(format);
    width += bytes;
    return [{ number: index + 1, format, offset: width - bytes, bytes }];
  });
  if (columns.length === fields && width !== rowBytes)
    hdu.report(
      must("7.3.1"),
      `the value is ${rowBytes}, but the columns take ${width} bytes`,
      hdu.find("NAXIS1"),
    );
  return { columns, sound: columns.length === fields && width === rowBytes };
}

function asciiColumn(hdu: Hdu, number: number, rowBytes: number): Column[] {
  const rule = must("7.2.1");
  const start = mandatory(hdu, `TBCOL${number}`, "integer");
  const entry = mandatory(hdu, `TFORM${number}`, "string");
  if (entry?.text === undefined) return [];
  const [, code, width, decimals] = /^([AIFED])(\d+)(?:\.(\d+))?$/.exec(entry.text) ?? [];
  const bytes = Number(width);
  if (!(bytes > 0) || "AI".includes(code) !== (decimals === undefined)) {
    hdu.report(rule, `${quoted(entry.text)} is not one of the formats Aw, Iw, Fw.d, Ew.d and Dw.d`, entry);
    return [];
  }
  if (Number(decimals) >= bytes)
    hdu.report(rule, "the decimals leave no room in the field for a point", entry);
  if (start?.number === undefined) return [];
  const offset = start.number - 1;
  if (offset >= 0 && offset + bytes <= rowBytes)
    return [{ number, format: { repeat: 1, code }, offset, bytes }];
  hdu.report(
    rule,
    `a field of ${bytes} characters at ${start.token} does not lie in a row of ${rowBytes}`,
    start,
  );
  return [];
}

function asciiColumns(hdu: Hdu, fields: number, rowBytes: number): { columns: Column[]; sound: boolean } {
  const columns = Array.from({ length: fields }, (_, index) => asciiColumn(hdu, index + 1, rowBytes)).flat();
  let furthest: Column | undefined;
  for (const column of columns.toSorted((a, b) => a.offset - b.offset)) {
    const end = furthest ? furthest.offset + furthest.bytes : 0;
    if (column.offset < end) {
      const message = `the field overlaps field ${furthest?.number}`;
      hdu.report(hdu.file.tolerances.overlappingFields, message, hdu.find(`TBCOL${column.number}`));
    }
    if (column.offset + column.bytes > end) furthest = column;
  }
  return { columns, sound: columns.length === fields };
}

/** Returns where the heap starts, or undefined if THEAP cannot be right. */
function checkHeapStart(hdu: Hdu, mainBytes: number, pcount: number): number | undefined {
  const entry = hdu.find("THEAP");
  if (entry?.number === undefined || hdu.kind !== "binary-table") return mainBytes;
  if (pcount === 0) {
    hdu.report(must("7.3.2"), "the keyword must not be used when PCOUNT is 0", entry);
    return mainBytes;
  }
  if (entry.type === "integer" && entry.number >= mainBytes && entry.number <= mainBytes + pcount)
    return entry.number;
  const message = `the heap must start between bytes ${mainBytes} and ${mainBytes + pcount} of the data`;
  hdu.report(must("7.3.2"), message, entry);
  return undefined;
}

export function checkColumns(hdu: Hdu): Table | undefined {
  const fields = countOf(hdu, "TFIELDS", MAX_INDEX);
  const [rowBytes, rows, pcount = 0] = ["NAXIS1", "NAXIS2", "PCOUNT"].map((keyword) => hdu.number(keyword));
  if (fields === undefined || rowBytes === undefined || rows === undefined) return undefined;
  for (const [entry, index] of hdu.matching(/^T(?:FORM|BCOL)(\d+)$/)) {
    if (Number(index) < 1 || Number(index) > fields)
      hdu.report(mandatoryRule(hdu), `there is no column ${index}, since TFIELDS is ${fields}`, entry);
  }
  const { columns, sound } = (hdu.kind === "ascii-table" ? asciiColumns : binaryColumns)(
    hdu,
    fields,
    rowBytes,
  );
  const heapStart = checkHeapStart(hdu, rows * rowBytes, pcount);
  if (hdu.kind === "binary-table" && sound && pcount > 0 && columns.every(({ format }) => !format.descriptor))
    hdu.report(should("7.3.5"), "there is a heap, but no column points into it", hdu.find("PCOUNT"));
  const shaped = hdu.number("BITPIX") === 8 && hdu.number("NAXIS") === 2 && hdu.number("GCOUNT") === 1;
  return {
    fields,
    columns,
    rows,
    rowBytes,
    heapStart: heapStart ?? 0,
    heapBytes: rows * rowBytes + pcount - (heapStart ?? 0),
    sound: sound && shaped && heapStart !== undefined,
  };
}
