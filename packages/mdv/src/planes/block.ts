// A block is one compressed plane, or volume, behind a header whose cookie names the codec.
import { loadGzip, loadZlib } from "@sciconv/codecs";
import { type Batch, encodeNumbers, viewOf } from "@sciconv/model/internal";
import { expandRuns } from "./rle8.ts";

type Codec = "none" | "rle8" | "lzo" | "zlib" | "gzip" | "bzip2";

export interface BlockHeader {
  readonly codec: Codec;
  readonly headerBytes: number;
  readonly codedBytes: number;
  readonly plainBytes: number;
  /** From the header's start to the next block's. */
  readonly totalBytes: number;
  /** RLE8 only: the byte that starts a run. */
  readonly key: number;
}

/** Starts a block header or a plane index whose numbers have 64 bits. */
export const FLAG_64 = 0x64646464;
export const BLOCK_HEADER_BYTES = 24;
export const LONGEST_BLOCK_HEADER = 48;

const RLE8_HEADER_BYTES = 20;
const RLE8_COOKIES = [0xfe0103fd, 0xfe0104fd];
const COOKIE_OF = { lzo: 0xf1f1f1f1, bzip2: 0xf3f3f3f3, zlib: 0xf5f5f5f5, gzip: 0xf7f7f7f7 } as const;
/** Each codec has its own cookie for a block that it failed to shrink. */
const PLAIN_COOKIES = [0x2f2f2f2f, 0xf2f2f2f2, 0xf4f4f4f4, 0xf6f6f6f6, 0xf8f8f8f8];

/** The most plain bytes that one coded byte can stand for. */
export const MAX_EXPANSION: Readonly<Record<Codec, number>> = {
  none: 1,
  rle8: 85,
  zlib: 1032,
  gzip: 1032,
  bzip2: 2e6,
  lzo: 256,
};

function codecOf(cookie: number): Codec | undefined {
  if (PLAIN_COOKIES.includes(cookie)) return "none";
  return (Object.keys(COOKIE_OF) as (keyof typeof COOKIE_OF)[]).find((codec) => COOKIE_OF[codec] === cookie);
}

/** Undefined if the bytes start with no known cookie, or end within the header. */
export function decodeBlockHeader(bytes: Uint8Array): BlockHeader | undefined {
  if (bytes.length < RLE8_HEADER_BYTES) return undefined;
  const view = viewOf(bytes);
  const little = [false, true].find((order) => RLE8_COOKIES.includes(view.getUint32(0, order)));
  if (little !== undefined) {
    const [key, totalBytes, plainBytes, codedBytes] = [4, 8, 12, 16].map((at) => view.getUint32(at, little));
    return { codec: "rle8", headerBytes: RLE8_HEADER_BYTES, key, totalBytes, plainBytes, codedBytes };
  }
  const wide = view.getUint32(0) === FLAG_64;
  const headerBytes = wide ? LONGEST_BLOCK_HEADER : BLOCK_HEADER_BYTES;
  const codec = codecOf(view.getUint32(wide ? 4 : 0));
  if (!codec || bytes.length < headerBytes) return undefined;
  const [plainBytes, totalBytes, codedBytes] = [1, 2, 3].map((word) =>
    wide ? Number(view.getBigUint64(8 * word)) : view.getUint32(4 * word),
  );
  return { codec, headerBytes, key: 0, totalBytes, plainBytes, codedBytes };
}

/** The header and the coded bytes. */
export async function encodeBlock(codec: "zlib" | "gzip", plain: Uint8Array): Promise<Uint8Array[]> {
  const coded = await (codec === "gzip"
    ? (await loadGzip()).gzipBytes(plain)
    : (await loadZlib()).deflateBytes(plain));
  const words = [COOKIE_OF[codec], plain.length, BLOCK_HEADER_BYTES + coded.length, coded.length, 0, 0];
  return [encodeNumbers("uint32", words, "big"), coded];
}

async function expand(
  { codec, key, plainBytes }: BlockHeader,
  coded: Uint8Array,
  batch?: Batch,
): Promise<Uint8Array> {
  switch (codec) {
    case "none":
      return coded;
    case "rle8":
      return expandRuns(coded, key, plainBytes);
    case "zlib":
      return (await loadZlib()).inflateBytes(coded, plainBytes, batch);
    case "gzip":
      return (await loadGzip()).gunzipAside(coded, plainBytes, batch);
    case "bzip2":
      return (await import("@sciconv/codecs/bzip2")).bunzip2Bytes(coded, plainBytes);
    case "lzo":
      throw new TypeError("LZO blocks are refused before they are read");
  }
}

/** Throws a plain Error if the coded bytes are damaged. */
export async function decodeBlock(
  header: BlockHeader,
  coded: Uint8Array,
  batch?: Batch,
): Promise<Uint8Array> {
  const plain = await expand(header, coded, batch);
  if (plain.length !== header.plainBytes)
    throw new Error(`it gives ${plain.length} bytes, not ${header.plainBytes}`);
  return plain;
}
