// The lossless methods for table columns (FITS 4.0, section 10.3.5), on big-endian bytes.
import { type Gzip, shuffle, unshuffle } from "@sciconv/codecs";
import { decodeNumbers, encodeNumbers, type NumericKind } from "@sciconv/model/internal";
import { bytesOfItems, type ColumnFormat } from "../bintable/format.ts";
import { BadTile } from "./codecs/bad-tile.ts";
import { inflateItems } from "./codecs/gzip.ts";
import { decodeRice, encodeRice, RICE_BLOCK, type RiceBytes, type RiceValues } from "./codecs/rice.ts";

export type Compression = "rice" | "gzip";

const RICE_KINDS: Readonly<Partial<Record<string, NumericKind>>> = { B: "uint8", I: "int16", J: "int32" };

export function canUnpack(method: string | undefined, { code }: ColumnFormat): method is string {
  return method === "RICE_1"
    ? RICE_KINDS[code] !== undefined
    : ["GZIP_1", "GZIP_2", "NOCOMPRESS"].includes(method ?? "");
}

/** Rice where it is asked for and possible. funpack refuses shuffled complex numbers. */
export function methodFor({ code }: Pick<ColumnFormat, "code">, compression: Compression): string {
  if (compression === "rice" && RICE_KINDS[code]) return "RICE_1";
  return "IJKED".includes(code) ? "GZIP_2" : "GZIP_1";
}

/** As fpack does it: complex numbers are shuffled only in lists, and only those of 8 bytes. */
function shuffleSize(method: string, { code, descriptor }: ColumnFormat): number {
  return method === "GZIP_2" && ("IJKED".includes(code) || (descriptor && code === "C"))
    ? bytesOfItems(code, 1)
    : 1;
}

export function unpackColumn(
  bytes: Uint8Array,
  length: number,
  method: string,
  format: ColumnFormat,
  gzip: Gzip,
): Uint8Array {
  const kind = RICE_KINDS[format.code];
  const size = bytesOfItems(format.code, 1);
  if (method === "RICE_1" && kind)
    return encodeNumbers(kind, decodeRice(bytes, length / size, size as RiceBytes, RICE_BLOCK), "big");
  if (method === "NOCOMPRESS") {
    if (bytes.length !== length) throw new BadTile(`it has ${bytes.length} bytes instead of ${length}`);
    return bytes.slice();
  }
  const plain = inflateItems(gzip, bytes, length, [1]);
  return shuffleSize(method, format) > 1 ? unshuffle(plain, shuffleSize(method, format)) : plain;
}

export async function packColumn(
  bytes: Uint8Array,
  method: string,
  format: ColumnFormat,
  gzip: Gzip,
): Promise<Uint8Array> {
  const kind = RICE_KINDS[format.code];
  if (method === "RICE_1" && kind) {
    return encodeRice(decodeNumbers(kind, bytes, "big") as RiceValues);
  }
  return gzip.gzipBytes(
    shuffleSize(method, format) > 1 ? shuffle(bytes, shuffleSize(method, format)) : bytes,
  );
}
