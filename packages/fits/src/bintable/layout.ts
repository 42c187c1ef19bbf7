// Where a binary table's columns and heap lie.

import { type BlockReader, storedArrayReader } from "@sciconv/model/internal";
import type { StoredHdu } from "../hdu/structure.ts";
import { countColumns } from "../table/columns.ts";
import { bytesInRow, type ColumnFormat, parseFormat } from "./format.ts";

export interface StoredColumn {
  /** From 1, as in the keywords. */
  readonly number: number;
  readonly format: ColumnFormat;
  /** Within the row. */
  readonly offset: number;
}

/** Where the bytes of a tile-compressed table come from. */
export interface TableStorage {
  cells(column: StoredColumn, cell: readonly number[], itemBytes: number): BlockReader;
  /** The bytes of one row's list of `items` items. */
  list(
    column: StoredColumn,
    row: number,
    items: number,
    signal: AbortSignal | undefined,
  ): Promise<Uint8Array>;
}

export interface TableLayout {
  /** If set, the offsets below are those that the table had before it was compressed. */
  readonly tiled?: TableStorage;
  readonly hdu: StoredHdu;
  readonly rows: number;
  readonly rowBytes: number;
  readonly columns: readonly StoredColumn[];
  /** In the file. */
  readonly heapOffset: number;
  readonly heapBytes: number;
}

export function readLayout(hdu: StoredHdu): TableLayout {
  const { header } = hdu;
  if (hdu.bitpix !== 8 || hdu.axes.length !== 2 || hdu.gcount !== 1) {
    throw header.damaged("a table must have BITPIX = 8, NAXIS = 2 and GCOUNT = 1");
  }
  const [rowBytes, rows] = hdu.axes;
  const count = countColumns(header);
  let width = 0;
  const columns = Array.from({ length: count }, (_, index): StoredColumn => {
    const keyword = `TFORM${index + 1}`;
    const card = header.claim(keyword, { spelled: true });
    const format = parseFormat(header.text(keyword) ?? "");
    if (!card) throw header.damaged(`the required keyword ${keyword} is absent`);
    if (!format)
      throw header.damaged(
        `${keyword} = ${JSON.stringify(String(card.attribute.value))} is not a column format`,
        card,
      );
    width += bytesInRow(format);
    return { number: index + 1, format, offset: width - bytesInRow(format) };
  });
  if (width !== rowBytes) {
    throw header.damaged(
      `the columns take ${width} bytes per row, but NAXIS1 is ${rowBytes}`,
      header.find("NAXIS1"),
    );
  }
  // Without a heap, THEAP points at nothing, and some writers leave it at 0.
  const heapStart = hdu.pcount ? header.integer("THEAP", 0, rows * rowBytes) : rows * rowBytes;
  if (heapStart < rows * rowBytes || heapStart > hdu.dataBytes) {
    throw header.damaged(
      `THEAP = ${heapStart} is not between the rows and the end of the data`,
      header.find("THEAP"),
    );
  }
  header.claim("THEAP", { spelled: true });
  return {
    hdu,
    rows,
    rowBytes,
    columns,
    heapOffset: hdu.dataOffset + heapStart,
    heapBytes: hdu.dataBytes - heapStart,
  };
}

/** A column's bytes in the rows, as cells of shape `cell` with items of `itemBytes`. */
export function rowReader(
  layout: TableLayout,
  column: StoredColumn,
  cell: readonly number[],
  itemBytes: number,
): BlockReader {
  if (layout.tiled) return layout.tiled.cells(column, cell, itemBytes);
  const { source, header, dataOffset } = layout.hdu;
  return storedArrayReader({
    source,
    place: `${header.place}, column ${column.number}`,
    offset: dataOffset + column.offset,
    shape: [layout.rows, ...cell],
    itemBytes,
    order: "big",
    records: { offset: dataOffset, bytes: layout.rowBytes },
  });
}
