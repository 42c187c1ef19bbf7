// Compresses an image, tile by tile.

import { type Gzip, loadGzip, shuffle } from "@sciconv/codecs";
import {
  type ArrayData,
  BATCH_BYTES,
  type Batch,
  type Block,
  blockOfNumbers,
  isInteger,
  LIMITS,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
  overlapInOrder,
  packed,
  packedCopy,
  product,
  type Region,
  ranges,
  runsOf,
  settleAll,
  shapeOf,
  TileGrid,
  takeRuns,
  tightened,
  UsageError,
} from "@sciconv/model/internal";
import type { ColumnFormat } from "../bintable/format.ts";

import { quantize } from "./codecs/quantize.ts";
import { encodeRice, RICE_BLOCK, type RiceValues } from "./codecs/rice.ts";
import type { Compression } from "./column-codec.ts";

import { cardImage } from "./headers.ts";
import type { TileCell } from "./tile-table.ts";
import type { Tiling } from "./write.ts";

const NOTHING = new Uint8Array(0);
/** Default tiles are whole rows: several if they are short, and part of one if it is very long. */
const [LEAST_PIXELS, MOST_PIXELS] = [4096, 1 << 20];
/** Fixed, so that output is the same every time. */
const DITHER_SEED = 1;

export interface ImageCompression {
  readonly compress: Compression;
  readonly quantize?: number;
  /** NAXIS1 first. */
  readonly tile?: readonly number[];
}

function gridFor(shape: readonly number[], stated: readonly number[] | undefined): TileGrid {
  const width = Math.min(MOST_PIXELS, shape[shape.length - 1]);
  const tile = stated ?? [width, Math.ceil(LEAST_PIXELS / width)];
  const grid = new TileGrid(
    shape,
    shape.map((_, axis) => tile[shape.length - 1 - axis] ?? 1),
  );
  if (product(grid.tile) * 8 > LIMITS.tile.usual / 4)
    throw new UsageError(`tiles of ${product(grid.tile)} pixels are too large`);
  return grid;
}

/** Neighbouring tiles, which the box around them holds with nothing else. */
interface TileGroup {
  readonly first: number;
  readonly count: number;
  readonly axis: number;
}

function* groupsOf(grid: TileGrid, size: number): Generator<TileGroup> {
  const axis = Math.max(
    0,
    grid.across.findLastIndex((tiles) => tiles > 1),
  );
  const together = Math.max(1, Math.min(4096, Math.floor(BATCH_BYTES / (product(grid.tile) * size))));
  for (const [line] of ranges(grid.count, grid.across[axis]))
    for (const [first, count] of ranges(grid.across[axis], together))
      yield { first: line + first, count, axis };
}

async function readTiles(
  array: ArrayData,
  grid: TileGrid,
  { first, count, axis }: TileGroup,
  batch: Batch,
): Promise<Block[]> {
  const tiles = Array.from({ length: count }, (_, index) => grid.regionOf(first + index));
  const [head] = tiles;
  const length = tiles.reduce((total, tile) => total + tile.count[axis], 0);
  const box: Region = { ...head, count: head.count.with(axis, length) };
  const block = tightened(await array.reader.read(box, batch), batch);
  const within = (tile: Region): Region => ({
    ...tile,
    start: tile.start.map((from, at) => from - box.start[at]),
  });
  return tiles.map((tile) => takeRuns(array.type, block, runsOf(box.count, within(tile)), batch));
}

/** `array` has the pixels as FITS stores them, of type `kind`. */
export function tileImage(array: ArrayData, kind: NumericKind, options: ImageCompression): Tiling {
  const grid = gridFor(shapeOf(array), options.tile);
  const level = isInteger(kind) ? undefined : options.quantize;
  const size = NUMERIC_SIZE[kind];
  const packedSize = level ? 4 : size;
  // Rice takes integers of up to 32 bits. Anything else stays exact with gzip.
  const rice = options.compress === "rice" && packedSize <= 4 && (level !== undefined || isInteger(kind));
  const list: ColumnFormat = {
    repeat: 1,
    code: "B",
    descriptor: grid.count * (product(grid.tile) * (size + 1) + 64) < 2 ** 31 ? "P" : "Q",
  };
  const real: ColumnFormat = { repeat: 1, code: "D" };
  const columns: Tiling["columns"] = [
    ["COMPRESSED_DATA", list],
    ...(level
      ? ([
          ["GZIP_COMPRESSED_DATA", list],
          ["ZSCALE", real],
          ["ZZERO", real],
        ] as const)
      : []),
  ];

  /** The lists may lie in the batch. */
  async function cellsOf(block: Block, tile: number, gzip: Gzip, batch: Batch): Promise<TileCell[]> {
    if (!level) {
      if (rice) return [encodeRice(numbersOf(block, kind, batch) as RiceValues, batch)];
      return [await gzip.gzipBytes(shuffle(packed(block, batch, "big", kind), size, batch))];
    }
    const scaled = quantize(numbersOf(block, kind, batch), level, tile, DITHER_SEED);
    if (!scaled) return [NOTHING, await gzip.gzipBytes(packedCopy(block, batch, "big", kind)), 0, 0];
    const integers = blockOfNumbers("int32", scaled.integers);
    const coded = rice
      ? encodeRice(numbersOf(integers, "int32", batch) as RiceValues, batch)
      : await gzip.gzipBytes(shuffle(packed(integers, batch, "big", "int32"), 4, batch));
    return [coded, NOTHING, scaled.scale, scaled.zero];
  }

  const parameters = rice
    ? { ZNAME1: "BLOCKSIZE", ZVAL1: RICE_BLOCK, ZNAME2: "BYTEPIX", ZVAL2: packedSize }
    : {};
  const floats = level ? { ZQUANTIZ: "SUBTRACTIVE_DITHER_1", ZDITHER0: DITHER_SEED } : { ZQUANTIZ: "NONE" };
  return {
    what: "image",
    rows: grid.count,
    columns,
    lossy: level !== undefined,
    cards: [
      cardImage("ZIMAGE", true, "this table holds a compressed image"),
      ...grid.tile.toReversed().map((length, axis) => cardImage(`ZTILE${axis + 1}`, length)),
      cardImage("ZCMPTYPE", rice ? "RICE_1" : packedSize > 1 ? "GZIP_2" : "GZIP_1"),
      ...Object.entries({ ...parameters, ...(isInteger(kind) ? {} : floats) }).map(([keyword, value]) =>
        cardImage(keyword, value),
      ),
    ],
    async write(table, advance, signal) {
      const gzip = await loadGzip();
      const compress = async (group: TileGroup, batch: Batch): Promise<TileCell[][]> => {
        const blocks = await readTiles(array, grid, group, batch);
        return settleAll(blocks.map((block, index) => cellsOf(block, group.first + index, gzip, batch)));
      };
      const store = async (rows: TileCell[][], { first, count }: TileGroup): Promise<void> => {
        for (const cells of rows) await table.addRow(cells);
        advance((first + count) / grid.count);
      };
      await overlapInOrder(groupsOf(grid, size), compress, store, signal);
    },
  };
}
