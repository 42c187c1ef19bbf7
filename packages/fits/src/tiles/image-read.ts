// A tile-compressed image as an ordinary one. A read unpacks only the tiles that it touches.
import { loadGzip } from "@sciconv/codecs";
import {
  asList,
  BATCH_BYTES,
  Batch,
  type BlockReader,
  bytesOf,
  copyRange,
  isNumeric,
  NATIVE_ORDER,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  packed,
  packedBlock,
  product,
  type Region,
  rowRegion,
  runsOf,
  takeRuns,
  UnsupportedError,
} from "@sciconv/model/internal";
import { bytesInRow, bytesOfItems, typeOfCode } from "../bintable/format.ts";
import { rowReader, type StoredColumn, type TableLayout } from "../bintable/layout.ts";
import { listReader } from "../bintable/lists.ts";
import type { StoredHdu } from "../hdu/structure.ts";
import { MAX_TILE_BYTES, type TileCache, unpacking } from "./cache.ts";
import { overlapOf, TileGrid } from "./grid.ts";
import { LIST_COLUMNS, NUMBER_COLUMNS, type TileRow, tileDecoder } from "./image-tile.ts";

const MAX_TILES_PER_READ = 4096;

function gridOf(image: StoredHdu, layout: TableLayout, size: number): TileGrid {
  const { header, source } = layout.hdu;
  const tile = image.axes.map((length, axis) => header.integer(`ZTILE${axis + 1}`, 1, axis ? 1 : length));
  const grid = new TileGrid(image.axes.toReversed(), tile.toReversed());
  if (grid.count !== layout.rows)
    throw header.damaged(`the image needs ${grid.count} tiles, but the table has ${layout.rows} rows`);
  if (product(grid.tile) * Math.max(4, size) > MAX_TILE_BYTES) {
    throw new UnsupportedError(`its tiles of ${product(grid.tile)} pixels are too large to unpack`, {
      file: source.name,
      place: header.place,
    });
  }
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

/** Copies what a tile has of a region into that region's pixels. */
function place(
  out: Uint8Array,
  region: Region,
  pixels: Uint8Array,
  tile: Region,
  size: number,
  batch: Batch,
): void {
  const { inTile, inRegion } = overlapOf(region, tile);
  const part = packed(
    takeRuns({ kind: "opaque", size }, packedBlock(pixels, NATIVE_ORDER), runsOf(tile.count, inTile), batch),
    batch,
  );
  const { starts, length } = runsOf(region.count, inRegion);
  for (let run = 0; run < starts.length; run++)
    copyRange(out, starts[run] * size, part, run * length * size, length * size);
}

/** `kind` is the type of the stored pixels. Throws if the tiles cannot be read at all. */
export function tiledImageReader(
  image: StoredHdu,
  layout: TableLayout,
  kind: NumericKind,
  cache: TileCache,
): BlockReader {
  const size = NUMERIC_SIZE[kind];
  const columns = columnsOf(layout);
  const decode = tileDecoder(layout.hdu, kind, new Set(columns.keys()));
  const grid = gridOf(image, layout, size);
  const tileBytes = product(grid.tile) * size;
  const tilesPerRead = Math.min(MAX_TILES_PER_READ, Math.ceil(BATCH_BYTES / tileBytes));
  // Reading in C order comes back to a tile until it has passed the tile's slowest axis.
  const slowest = grid.tile.findIndex((length) => length > 1);
  const workingSet = tileBytes * product(grid.across.slice(slowest + 1));

  async function unpack(first: number, count: number, batch: Batch): Promise<Uint8Array[]> {
    const [gzip, rows] = [await loadGzip(), await readRows(layout, columns, first, count, batch)];
    return rows.map((row, index) => {
      const pixels = product(grid.regionOf(first + index).count);
      return unpacking(image, `tile ${first + index + 1}`, () =>
        bytesOf(decode(row, first + index, pixels, gzip)),
      );
    });
  }

  return {
    async read(region, batch) {
      const out = batch.allocate(product(region.count) * size);
      const touched = out.length ? grid.touchedBy(region) : [];
      const isWhole = (tile: number): boolean => {
        const pixels = grid.regionOf(tile);
        return product(overlapOf(region, pixels).inTile.count) === product(pixels.count);
      };
      const scratch = new Batch(batch.signal);
      for (let at = 0; at < touched.length; scratch.recycle()) {
        batch.signal?.throwIfAborted();
        const first = touched[at];
        let count = 0;
        // Small tiles are cheaper to unpack again than to keep, and neighbours share a read.
        const isPassing = (tile: number): boolean => tileBytes <= 4096 || isWhole(tile);
        while (count < tilesPerRead && touched[at + count] === first + count && isPassing(first + count))
          count++;
        const load = async (): Promise<Uint8Array> => (await unpack(first, 1, new Batch(batch.signal)))[0];
        const tiles = count
          ? await unpack(first, count, scratch)
          : [await cache.get(`${image.index}/${first}`, tileBytes, workingSet, load)];
        for (const [index, pixels] of tiles.entries())
          place(out, region, pixels, grid.regionOf(first + index), size, scratch);
        at += tiles.length;
      }
      return packedBlock(out, NATIVE_ORDER);
    },
  };
}
