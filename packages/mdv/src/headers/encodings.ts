// The codes that say how a field's values are stored.
import { NUMERIC_SIZE } from "@sciconv/model/internal";
import type { FieldHeader } from "./layouts.ts";

export type StoredKind = "uint8" | "uint16" | "float32" | "uint32";

/** A uint32 is a colour, 0xRRGGBBAA. */
export const ENCODING_OF: Readonly<Record<StoredKind, number>> = {
  uint8: 1,
  uint16: 2,
  float32: 5,
  uint32: 7,
};

/** From the 1990s: bytes in RLE8 planes, whatever `compression_type` says. */
const PLANE_RLE8 = 10;

export const COMPRESSION = { none: 0, rle8: 1, lzo: 2, zlib: 3, bzip2: 4, gzip: 5, gzipVolume: 6 } as const;

export const LOG_TRANSFORM = 1;

export function isStoredKind(kind: string): kind is StoredKind {
  return Object.hasOwn(ENCODING_OF, kind);
}

export function kindOf({ encoding_type }: FieldHeader): StoredKind | undefined {
  if (encoding_type === PLANE_RLE8) return "uint8";
  return (Object.keys(ENCODING_OF) as StoredKind[]).find((kind) => ENCODING_OF[kind] === encoding_type);
}

/** LROSE reads a code that it does not know as "none". */
export function compressionOf({ encoding_type, compression_type }: FieldHeader): number {
  if (encoding_type === PLANE_RLE8) return COMPRESSION.rle8;
  return Object.values<number>(COMPRESSION).includes(compression_type) ? compression_type : COMPRESSION.none;
}

export function planeBytes({ nx, ny }: FieldHeader, kind: StoredKind): number {
  return nx * ny * NUMERIC_SIZE[kind];
}

/** Time, z, y and x. */
export function shapeOfField({ nx, ny, nz }: FieldHeader): number[] {
  return [1, nz, ny, nx];
}
