// A tile-compressed image as an ordinary one. A read unpacks only the tiles that it touches.

import { loadGzip } from "@sciconv/codecs";
import {
  asList,
  BATCH_BYTES,
  type Batch,
  type BlockReader,
  type Box,
  bytesOf,
  guardOf,
  isNumeric,
  NATIVE_ORDER,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  packed,
  product,
  type Recent,
  rowRegion,
  TileGrid,
  tiledArrayReader,
} from "@sciconv/model/internal";
import { bytesInRow, bytesOfItems, typeOfCode } from "../bintable/format.ts";
import { rowReader, type StoredColumn, type TableLayout } from "../bintable/layout.ts";
import { listReader } from "../bintable/lists.ts";
import type { StoredHdu } from "../hdu/structure.ts";
import { LIST_COLUMNS, NUMBER_COLUMNS, type TileRow, tileDecoder } from "./image-tile.ts";
import { unpacking } from "./unpacking.ts";

function gridOf(image: StoredHdu, layout: TableLayout, size: number): TileGrid {
  const { header, source } = layout.hdu;
  const tile = image.axes.map((length, axis) => header.integer(`ZTILE${axis + 1}`, 1, axis ? 1 : length));
  const grid = new TileGrid(image.axes.toReversed(), tile.toReversed());
  if (grid.count !== layout.rows)
    throw header.damaged(`the image needs ${grid.count} tiles, but the table has ${layout.rows} rows`);
  const bytes = product(grid.tile) * Math.max(4, size);
  const where = { file: source.name, place: header.place };
  guardOf(source).check("tile", bytes, `its tiles of ${bytes} bytes are too large to unpack`, where);
  return grid;
}

function columnsOf(layout: TableLayout): Map<string, StoredColumn> {
  const { header } = layout.hdu;
  const columns = new Map(
    layout.columns.map((column) => [header.text(`TTYPE${column.number}`)?.toUpperCase() ?? "", column]),
  );
  if (!columns.has("COMPRESSED_DATA"))
    throw header.damaged("the table of tiles has no column COMPRESSED_DATA");
  for (const name of [...LIST_COLUMNS, ...NUMBER_COLUMNS]) {
    const format = columns.get(name)?.format;
    const isList = LIST_COLUMNS.some((list) => list === name);
    if (
      format &&
      (format.repeat !== 1 ||
        Boolean(format.descriptor) !== isList ||
        !isNumeric(typeOfCode(format.code).kind))
    ) {
      throw header.damaged(`the column ${name} has the wrong format`);
    }
  }
  return columns;
}

async function readRows(
  layout: TableLayout,
  columns: ReadonlyMap<string, StoredColumn>,
  first: number,
  count: number,
  batch: Batch,
): Promise<TileRow[]> {
  const region = rowRegion([layout.rows], first, count);
  const rows = Array.from({ length: count }, (): TileRow => ({}));
  for (const name of LIST_COLUMNS) {
    const column = columns.get(name);
    if (!column) continue;
    const { offsets, items } = asList(await listReader(layout, column).read(region, batch));
    const size = bytesOfItems(column.format.code, 1);
    // Each descriptor lies in the heap, but damaged ones may all claim most of it.
    if (count > 1 && offsets[count] * size > 8 * BATCH_BYTES) {
      const half = Math.ceil(count / 2);
      return [
        ...(await readRows(layout, columns, first, half, batch)),
        ...(await readRows(layout, columns, first + half, count - half, batch)),
      ];
    }
    const bytes = packed(await items(0, offsets[count], batch), batch);
    for (const [index, row] of rows.entries())
      row[name] = bytes.subarray(offsets[index] * size, offsets[index + 1] * size);
  }
  for (const name of NUMBER_COLUMNS) {
    const column = columns.get(name);
    if (!column) continue;
    const block = await rowReader(layout, column, [], bytesInRow(column.format)).read(region, batch);
    const numbers = numbersOf(block, typeOfCode(column.format.code).kind as NumericKind, batch);
    for (const [index, row] of rows.entries()) row[name] = Number(numbers[index]);
  }
  return rows;
}

/** `kind` is the type of the stored pixels. Throws if the tiles cannot be read at all. */
export function tiledImageReader(
  image: StoredHdu,
  layout: TableLayout,
  kind: NumericKind,
  recent: Recent<Box>,
): BlockReader {
  const size = NUMERIC_SIZE[kind];
  const columns = columnsOf(layout);
  const decode = tileDecoder(layout.hdu, kind, new Set(columns.keys()));
  const grid = gridOf(image, layout, size);

  async function load(tiles: readonly number[], batch: Batch): Promise<Box[]> {
    const tools = { gzip: await loadGzip(), batch };
    const boxes: Box[] = [];
    while (boxes.length < tiles.length) {
      // Neighbours share a read.
      const first = tiles[boxes.length];
      let count = 1;
      while (tiles[boxes.length + count] === first + count) count++;
      for (const [index, row] of (await readRows(layout, columns, first, count, batch)).entries()) {
        const tile = first + index;
        const shape = grid.regionOf(tile).count;
        const pixels = unpacking(image, `tile ${tile + 1}`, () => decode(row, tile, product(shape), tools));
        boxes.push({ bytes: bytesOf(pixels), shape });
      }
    }
    return boxes;
  }

  return tiledArrayReader({
    grid,
    itemBytes: size,
    order: NATIVE_ORDER,
    recent,
    load,
  });
}
