// From one row of the table of tiles to that tile's pixels (FITS 4.0, sections 10.1.3 and 10.2).
import { type Gzip, unshuffle } from "@sciconv/codecs";
import {
  ARRAY_CLASS,
  type Batch,
  decodeNumbers,
  isBig,
  isInteger,
  NUMERIC_SIZE,
  type NumericArray,
  type NumericKind,
  type Scalar,
  scalarsOf,
  UnsupportedError,
} from "@sciconv/model/internal";
import type { StoredHdu } from "../hdu/structure.ts";
import { BadTile } from "./codecs/bad-tile.ts";
import { inflateItems } from "./codecs/gzip.ts";
import { decodeHcompress } from "./codecs/hcompress.ts";
import { decodePlio } from "./codecs/plio.ts";
import { dequantize, type Quantization, setUndefined } from "./codecs/quantize.ts";
import { decodeRice, RICE_BLOCK, type RiceBytes } from "./codecs/rice.ts";

export const LIST_COLUMNS = [
  "COMPRESSED_DATA",
  "GZIP_COMPRESSED_DATA",
  "UNCOMPRESSED_DATA",
  "NULL_PIXEL_MASK",
] as const;
export const NUMBER_COLUMNS = ["ZSCALE", "ZZERO", "ZBLANK"] as const;

/** A row of the table: big-endian bytes for the lists, and numbers. */
export type TileRow = Partial<
  Record<(typeof LIST_COLUMNS)[number], Uint8Array> & Record<(typeof NUMBER_COLUMNS)[number], number>
>;

/** What tiles are unpacked with. The pixels may lie in the batch. */
interface Tools {
  readonly gzip: Gzip;
  readonly batch: Batch;
}

/** Turns bytes into `count` numbers. `kind` is their type, unless the bytes themselves say otherwise. */
type Decoder = (bytes: Uint8Array, count: number, kind: NumericKind, tools: Tools) => NumericArray;

const KIND_OF_SIZE: Readonly<Record<number, NumericKind>> = {
  1: "uint8",
  2: "int16",
  4: "int32",
  8: "int64",
};
const DITHERS: Readonly<Record<string, Quantization["dither"]>> = {
  NO_DITHER: 0,
  SUBTRACTIVE_DITHER_1: 1,
  SUBTRACTIVE_DITHER_2: 2,
};

/** Early writers stored every kind of integer in 4 bytes, so the length decides. */
function sizesOf(kind: NumericKind): number[] {
  return isInteger(kind)
    ? [1, 2, 4, 8].filter((size) => size <= Math.max(4, NUMERIC_SIZE[kind]))
    : [NUMERIC_SIZE[kind]];
}

function plainNumbers(bytes: Uint8Array, count: number, kind: NumericKind): NumericArray {
  const size = bytes.length / count;
  if (!sizesOf(kind).includes(size)) throw new BadTile(`it has ${bytes.length} bytes, for ${count} values`);
  return decodeNumbers(isInteger(kind) ? KIND_OF_SIZE[size] : kind, bytes, "big");
}

function gzipDecoder(shuffled: boolean): Decoder {
  return (bytes, count, kind, { gzip }) => {
    const plain = inflateItems(gzip, bytes, count, sizesOf(kind));
    return plainNumbers(shuffled ? unshuffle(plain, plain.length / count) : plain, count, kind);
  };
}

function unsupported({ source, header }: StoredHdu, what: string): UnsupportedError {
  return new UnsupportedError(`sciconv cannot read tiles ${what}`, {
    file: source.name,
    place: header.place,
  });
}

function parameter({ header }: StoredHdu, name: string): Scalar | boolean | undefined {
  for (let index = 1; header.find(`ZNAME${index}`); index++) {
    const value = header.find(`ZVAL${index}`)?.attribute;
    if (header.text(`ZNAME${index}`)?.toUpperCase() === name)
      return value?.value === true || scalarsOf(value)[0];
  }
  return undefined;
}

function decoderFor(packed: StoredHdu, method: string | undefined): Decoder {
  switch (method) {
    case "RICE_1":
    case "RICE_ONE": {
      const size = Number(parameter(packed, "BYTEPIX") ?? 4);
      const block = Number(parameter(packed, "BLOCKSIZE") ?? RICE_BLOCK);
      if (![1, 2, 4].includes(size) || !Number.isInteger(block) || block < 1 || block > 4096) {
        throw unsupported(packed, `of RICE_1 with BYTEPIX = ${size} and BLOCKSIZE = ${block}`);
      }
      return (bytes, count, _kind, { batch }) => decodeRice(bytes, count, size as RiceBytes, block, batch);
    }
    case "GZIP_1":
    case "GZIP_2":
      return gzipDecoder(method === "GZIP_2");
    case "PLIO_1":
      return (bytes, count) =>
        decodePlio(decodeNumbers("int16", bytes.subarray(0, bytes.length & ~1), "big") as Int16Array, count);
    case "HCOMPRESS_1": {
      const smooth = Boolean(parameter(packed, "SMOOTH"));
      return (bytes, count) => decodeHcompress(bytes, count, smooth);
    }
    case "NOCOMPRESS":
      return plainNumbers;
    default:
      throw unsupported(packed, `compressed with ${method}`);
  }
}

/** Lossy methods may stray a little outside the type, and are clipped. For others, that is damage. */
function integersAs(kind: NumericKind, values: NumericArray, shift: number, lossy: boolean): NumericArray {
  if (values instanceof ARRAY_CLASS[kind] && shift === 0) return values;
  const out = new ARRAY_CLASS[kind](values.length);
  const span = 2 ** (8 * NUMERIC_SIZE[kind]);
  const [least, most] = kind === "uint8" ? [0, span - 1] : [-span / 2, span / 2 - 1];
  for (let index = 0; index < values.length; index++) {
    let value = (values[index] as number) + shift;
    if (value < least || value > most) {
      if (!lossy) throw new BadTile(`it unpacks to ${value}, which is not a ${kind} value`);
      value = value < least ? least : most;
    }
    out[index] = isBig(kind) ? BigInt(value) : value;
  }
  return out;
}

type TileDecoder = (row: TileRow, tile: number, count: number, tools: Tools) => NumericArray;

/** `kind` is the type of the stored pixels. Throws if the header names something that we cannot read. */
export function tileDecoder(packed: StoredHdu, kind: NumericKind, columns: ReadonlySet<string>): TileDecoder {
  const { header } = packed;
  const number = (keyword: string): number | undefined =>
    scalarsOf(header.find(keyword)?.attribute).map(Number)[0];
  const method = header.text("ZCMPTYPE");
  const decode = decoderFor(packed, method);
  const decodeMask = columns.has("NULL_PIXEL_MASK") ? decoderFor(packed, header.text("ZMASKCMP")) : undefined;
  const quantizer = header.text("ZQUANTIZ") ?? "NO_DITHER";
  const quantized =
    !isInteger(kind) && quantizer !== "NONE" && (columns.has("ZSCALE") || number("ZSCALE") !== undefined);
  if (quantized && !Object.hasOwn(DITHERS, quantizer))
    throw unsupported(packed, `quantised with ${quantizer}`);
  if (!isInteger(kind) && !quantized && !/^(GZIP|NOCOMPRESS)/.test(method ?? "")) {
    throw header.damaged(`${method} holds only integers, but the floats have no ZSCALE, or ZQUANTIZ is NONE`);
  }
  const blank = scalarsOf(header.find("BLANK")?.attribute ?? header.find("ZBLANK")?.attribute)[0];
  if (isInteger(kind) && blank === undefined && (decodeMask || columns.has("ZBLANK"))) {
    throw unsupported(packed, "of integers with undefined pixels but no BLANK");
  }
  // PLIO holds no negative numbers, so CFITSIO gives it unsigned pixels as they are.
  const shift = method === "PLIO_1" && kind === "int16" && number("BZERO") === 32768 ? -32768 : 0;
  const usual = {
    scale: number("ZSCALE") ?? 1,
    zero: number("ZZERO") ?? 0,
    blank: number("ZBLANK") ?? number("BLANK"),
  };
  const seed = Math.min(2 ** 31, Math.abs(Math.trunc(number("ZDITHER0") ?? 1)));

  function pixelsOf(row: TileRow, tile: number, count: number, tools: Tools): NumericArray {
    const [scale, zero] = [row.ZSCALE ?? usual.scale, row.ZZERO ?? usual.zero];
    const asStored = (values: NumericArray, by = 0): NumericArray =>
      isInteger(kind) ? integersAs(kind, values, by, method === "HCOMPRESS_1") : values;
    if (!row.COMPRESSED_DATA?.length) {
      if (row.GZIP_COMPRESSED_DATA?.length)
        return asStored(gzipDecoder(false)(row.GZIP_COMPRESSED_DATA, count, kind, tools));
      if (row.UNCOMPRESSED_DATA?.length) return asStored(plainNumbers(row.UNCOMPRESSED_DATA, count, kind));
      throw new BadTile("it has no data");
    }
    const values = decode(row.COMPRESSED_DATA, count, quantized ? "int32" : kind, tools);
    if (!quantized) {
      if (isInteger(kind) && (scale !== 1 || zero !== 0))
        throw unsupported(packed, "of integers that are scaled by ZSCALE");
      return asStored(values, shift);
    }
    const out = kind === "float32" ? new Float32Array(count) : new Float64Array(count);
    dequantize(values as Int32Array, out, tile, {
      scale,
      zero,
      blank: row.ZBLANK ?? usual.blank,
      dither: DITHERS[quantizer],
      seed,
    });
    return out;
  }

  return (row, tile, count, tools) => {
    const pixels = pixelsOf(row, tile, count, tools);
    const mask = row.NULL_PIXEL_MASK?.length
      ? decodeMask?.(row.NULL_PIXEL_MASK, count, "uint8", tools)
      : undefined;
    const marker = isInteger(kind) ? row.ZBLANK : undefined;
    for (let index = 0; (mask || marker !== undefined) && index < count; index++) {
      if (!mask?.[index] && Number(pixels[index]) !== marker) continue;
      if (pixels instanceof Float32Array || pixels instanceof Float64Array) setUndefined(pixels, index);
      else pixels[index] = isBig(kind) ? BigInt(blank) : Number(blank);
    }
    return pixels;
  };
}
