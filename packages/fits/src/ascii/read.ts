// A TABLE extension as a table of the model (FITS 4.0, section 7.2).
import {
  ARRAY_CLASS,
  type Attribute,
  type BlockReader,
  blockOfNumbers,
  DamagedInputError,
  decodeLatin1,
  type NumericKind,
  numericAttribute,
  packed,
  storedArrayReader,
  type TableParts,
  textAttribute,
  type WarningLog,
} from "@sciconv/model/internal";
import type { StoredHdu } from "../hdu/structure.ts";
import { columnKeywords, readPacking } from "../packing.ts";
import { assembleTable, type Cells, type ColumnContext, countColumns } from "../table/columns.ts";
import { type FieldValue, NOT_FINITE, type NumberField, parseField, parseFieldFormat } from "./field.ts";

export interface StoredField extends NumberField {
  /** From 1. */
  readonly number: number;
  /** From 0. */
  readonly start: number;
}

/** What an undefined integer is read as. No field of up to 9 characters can hold the first. */
const FILL = { int32: -(2 ** 31), int64: -9223372036854775806n } as const;

export function readFields(hdu: StoredHdu): StoredField[] {
  const { header } = hdu;
  if (hdu.bitpix !== 8 || hdu.axes.length !== 2 || hdu.pcount !== 0 || hdu.gcount !== 1) {
    throw header.damaged("an ASCII table must have BITPIX = 8, NAXIS = 2, PCOUNT = 0 and GCOUNT = 1");
  }
  return Array.from({ length: countColumns(header) }, (_, index): StoredField => {
    const number = index + 1;
    const start = header.integer(`TBCOL${number}`, 1) - 1;
    const card = header.claim(`TFORM${number}`, { spelled: true });
    const format = parseFieldFormat(header.text(`TFORM${number}`) ?? "");
    if (!format) throw header.damaged(`TFORM${number} is absent, or is not a format of an ASCII table`, card);
    if (start + format.width > hdu.axes[0])
      throw header.damaged(`column ${number} runs past the end of the row`, card);
    // The marker should be a string, but is sometimes written as the number that it looks like.
    const stated = header.find(`TNULL${number}`)?.attribute.value;
    return {
      ...format,
      number,
      start,
      marker: stated === undefined || stated === null ? undefined : String(stated).trim(),
    };
  });
}

/** The characters of each row from `start` on. */
export function textReader(hdu: StoredHdu, start: number, width: number): BlockReader {
  const [rowBytes, rows] = hdu.axes;
  const { source, dataOffset } = hdu;
  const records = { offset: dataOffset, bytes: rowBytes };
  return storedArrayReader({
    source,
    place: hdu.header.place,
    offset: dataOffset + start,
    shape: [rows],
    itemBytes: width,
    order: "big",
    records,
  });
}

function badCell(hdu: StoredHdu, field: StoredField, row: number, why: string): DamagedInputError {
  return new DamagedInputError(why, {
    file: hdu.source.name,
    place: `${hdu.header.place}, column ${field.number}, row ${row + 1}`,
    offset: hdu.dataOffset + row * hdu.axes[0] + field.start,
  });
}

export function cellValue(hdu: StoredHdu, field: StoredField, row: number, cell: string): FieldValue {
  const value = parseField(cell, field);
  if (value !== undefined) return value;
  throw badCell(
    hdu,
    field,
    row,
    `${JSON.stringify(cell)} is not ${field.code === "I" ? "a 64-bit integer" : "a number"}`,
  );
}

function numberReader(
  hdu: StoredHdu,
  field: StoredField,
  kind: NumericKind,
  warn: (message: string) => void,
): BlockReader {
  const { width, marker } = field;
  const stored = textReader(hdu, field.start, width);
  const fill = kind === "int32" || kind === "int64" ? FILL[kind] : Number.NaN;
  const convert = kind === "int64" ? BigInt : Number;
  return {
    rowBytes: stored.rowBytes,
    async read(region, batch) {
      const text = decodeLatin1(packed(await stored.read(region, batch), batch));
      const values = new ARRAY_CLASS[kind](region.count[0]);
      for (let index = 0; index < values.length; index++) {
        const [row, cell] = [
          region.start[0] + index * region.step[0],
          text.slice(index * width, (index + 1) * width),
        ];
        const value = cellValue(hdu, field, row, cell);
        if (marker !== undefined && value === fill)
          throw badCell(hdu, field, row, `${value} is reserved for undefined cells`);
        if (
          (value === null || !Number.isFinite(Number(value))) &&
          cell.trim() !== marker &&
          NOT_FINITE.test(cell.trim())
        ) {
          warn("it has cells that say NaN or infinity, which the standard does not allow");
        }
        values[index] = value === null ? fill : convert(value);
      }
      return blockOfNumbers(kind, values);
    },
  };
}

function readCells(hdu: StoredHdu, field: StoredField, { attributes, warn }: ColumnContext): Cells {
  const { header } = hdu;
  const keywords = columnKeywords(field.number);
  // Numbers written as text have no sign convention, so they are packed as floats are.
  readPacking(
    header,
    { ...keywords, _FillValue: "" },
    field.code === "A" ? { kind: "char" } : { kind: "float64" },
    attributes,
  );
  if (field.code === "A") {
    return {
      type: { kind: "text", width: field.width, padding: "blank" },
      shape: [],
      reader: textReader(hdu, field.start, field.width),
    };
  }
  const kind = field.code !== "I" ? "float64" : field.width <= 9 ? "int32" : "int64";
  const fill =
    kind === "float64" || field.marker === undefined ? undefined : numericAttribute(kind, [FILL[kind]]);
  header.claim(keywords._FillValue, { spelled: true, as: fill && [attributes, "_FillValue", fill] });
  return { type: { kind }, shape: [], reader: numberReader(hdu, field, kind, warn) };
}

export function readAsciiTable(
  hdu: StoredHdu,
  fields: readonly StoredField[],
  name: string,
  warnings: WarningLog,
): TableParts {
  const { header } = hdu;
  const attributes = new Map<string, Attribute>();
  header.claim("XTENSION", { as: [attributes, "XTENSION", textAttribute("TABLE")] });
  const outline = { header, name, rows: hdu.axes[1], columns: fields.length, attributes, warnings };
  return assembleTable(outline, (column) => readCells(hdu, fields[column.index], column));
}
