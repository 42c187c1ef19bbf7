// A BINTABLE extension as a table of the model (FITS 4.0, section 7.3).

import {
  type DataType,
  emptyReader,
  itemSize,
  mapElements,
  product,
  splitElements,
  type TableParts,
  textAttribute,
  type WarningLog,
} from "@sciconv/model/internal";
import { SUBSTRING_ATTRIBUTE, substringShape } from "../conventions/substrings.ts";
import { DamagedPartError } from "../hdu/damage.ts";
import type { Header } from "../header/header.ts";
import { columnKeywords, flipSigns, isShifted, readPacking } from "../packing.ts";
import { assembleTable, type Cells, type ColumnContext } from "../table/columns.ts";
import { decodeBitCells, decodeLogicals } from "./cells.ts";
import { bytesInRow, parseDimensions, typeOfCode } from "./format.ts";
import { rowReader, type StoredColumn, type TableLayout } from "./layout.ts";
import { listReader } from "./lists.ts";

/** The shape of a fixed-size cell in C order. For text, the last size is the width. */
function cellShape(header: Header, { number, format }: StoredColumn): number[] {
  const keyword = `TDIM${number}`;
  const stated = parseDimensions(header.text(keyword) ?? "");
  if (stated && product(stated) === format.repeat) {
    header.claim(keyword, { spelled: true });
    return stated;
  }
  if (header.find(keyword)) {
    header.oddities.push(
      `${keyword} does not describe the ${format.repeat} items of TFORM${number}; the cell is read as flat`,
    );
  }
  return (
    substringShape(format.repeat, format.substrings) ??
    (format.repeat === 1 && format.code !== "A" ? [] : [format.repeat])
  );
}

function storedCells(layout: TableLayout, column: StoredColumn, item: DataType): Cells {
  const { format } = column;
  if (format.descriptor) {
    const type: DataType =
      item.kind === "char" ? { kind: "text", padding: "blank" } : { kind: "ragged", element: item };
    return format.repeat
      ? { type, shape: [], reader: listReader(layout, column) }
      : { type, shape: [0], reader: emptyReader(type) };
  }
  const shape = cellShape(layout.hdu.header, column);
  if (item.kind === "bit") {
    const cells = mapElements(
      rowReader(layout, column, [], bytesInRow(format)),
      decodeBitCells(format.repeat),
    );
    return { type: item, shape, reader: splitElements(cells, item, shape) };
  }
  const type: DataType = item.kind === "char" ? { kind: "text", width: shape.pop(), padding: "blank" } : item;
  return { type, shape, reader: rowReader(layout, column, shape, itemSize(type) ?? 0) };
}

function readCells(layout: TableLayout, column: StoredColumn, { attributes, warn }: ColumnContext): Cells {
  const { header } = layout.hdu;
  const item = readPacking(header, columnKeywords(column.number), typeOfCode(column.format.code), attributes);
  const cells = storedCells(layout, column, item);
  const { substrings } = column.format;
  // A rule that the type's width does not already express is left for `substrings()` to apply.
  if (substrings && !(cells.type.kind === "text" && cells.type.width === Number(substrings))) {
    attributes.set(SUBSTRING_ATTRIBUTE, textAttribute(substrings));
  }
  if (isShifted(item.kind)) return { ...cells, reader: flipSigns(cells.reader, item.kind) };
  if (item.kind !== "boolean") return cells;
  const odd = (byte: number): void => {
    if (byte === 1)
      warn("byte 1 stands for true; byte 0 is undefined, though the writer may have meant false");
    else
      throw new DamagedPartError(
        layout.hdu,
        `column ${column.number}`,
        `a logical value is the byte ${byte}, not T, F or 0`,
      );
  };
  return { ...cells, reader: mapElements(cells.reader, decodeLogicals(odd)) };
}

export function readTable(layout: TableLayout, name: string, warnings: WarningLog): TableParts {
  const outline = {
    header: layout.hdu.header,
    name,
    rows: layout.rows,
    columns: layout.columns.length,
    warnings,
  };
  return assembleTable(outline, (column) => readCells(layout, layout.columns[column.index], column));
}
