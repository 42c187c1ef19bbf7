// Compresses an image, tile by tile.

import { type Gzip, loadGzip, shuffle } from "@sciconv/codecs";
import {
  type ArrayData,
  BATCH_BYTES,
  Batch,
  type Block,
  encodeNumbers,
  isInteger,
  LIMITS,
  NUMERIC_SIZE,
  type NumericKind,
  numbersOf,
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
import { encodeRice, RICE_BLOCK, type RiceBytes, riceBound } from "./codecs/rice.ts";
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

/** What all the tiles of an image share while it is written. */
interface Tools {
  readonly batch: Batch;
  readonly gzip: Gzip;
  readonly riceSpace: Uint8Array;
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

/** Reads tiles in order. Neighbours are read together, as the box around them, while that wastes nothing. */
async function* tileGroups(
  array: ArrayData,
  grid: TileGrid,
  size: number,
  batch: Batch,
): AsyncGenerator<Block[]> {
  const axis = Math.max(
    0,
    grid.across.findLastIndex((tiles) => tiles > 1),
  );
  const together = Math.max(1, Math.min(4096, Math.floor(BATCH_BYTES / (product(grid.tile) * size))));
  for (const [line] of ranges(grid.count, grid.across[axis])) {
    for (const [first, count] of ranges(grid.across[axis], together)) {
      batch.signal?.throwIfAborted();
      batch.recycle();
      const tiles = Array.from({ length: count }, (_, index) => grid.regionOf(line + first + index));
      const [head] = tiles;
      const box: Region = {
        ...head,
        count: head.count.with(
          axis,
          tiles.reduce((total, tile) => total + tile.count[axis], 0),
        ),
      };
      const block = tightened(await array.reader.read(box, batch), batch);
      const within = (tile: Region): Region => ({
        ...tile,
        start: tile.start.map((from, at) => from - box.start[at]),
      });
      yield tiles.map((tile) => takeRuns(array.type, block, runsOf(box.count, within(tile)), batch));
    }
  }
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

  async function cellsOf(block: Block, tile: number, { batch, gzip, riceSpace }: Tools): Promise<TileCell[]> {
    const toRice = (values: ArrayLike<number>): Uint8Array =>
      encodeRice(values, packedSize as RiceBytes, riceSpace);
    if (!level) {
      if (rice) return [toRice(numbersOf(block, kind, batch) as ArrayLike<number>)];
      return [await gzip.gzipBytes(shuffle(packed(block, batch, "big", kind), size))];
    }
    const scaled = quantize(numbersOf(block, kind, batch), level, tile, DITHER_SEED);
    if (!scaled) return [NOTHING, await gzip.gzipBytes(packedCopy(block, batch, "big", kind)), 0, 0];
    const { integers, scale, zero } = scaled;
    return [
      rice ? toRice(integers) : await gzip.gzipBytes(shuffle(encodeNumbers("int32", integers, "big"), 4)),
      NOTHING,
      scale,
      zero,
    ];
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
      const riceSpace = new Uint8Array(rice ? riceBound(product(grid.tile), packedSize as RiceBytes) : 0);
      const tools: Tools = { batch: new Batch(signal), gzip: await loadGzip(), riceSpace };
      let tile = 0;
      for await (const blocks of tileGroups(array, grid, size, tools.batch)) {
        for (const cells of await settleAll(blocks.map((block) => cellsOf(block, tile++, tools))))
          await table.addRow(cells);
        advance(tile / grid.count);
      }
    },
  };
}
