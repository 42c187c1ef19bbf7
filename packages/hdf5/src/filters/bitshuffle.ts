// Blocks of bit-shuffled elements, each perhaps compressed. The last `count % 8` elements are stored as they are.
import { BlockCursor, checkFilled, type Expand, place, tooLong } from "@sciconv/codecs";
import { unshuffleBits } from "@sciconv/codecs/bitshuffle";
import { expandLz4 } from "@sciconv/codecs/lz4";
import { loadZstd } from "@sciconv/codecs/zstd";
import type { FilterContext } from "./filter.ts";

const PLAIN = 0;
const LZ4 = 2;
const ZSTD = 3;
const DEFAULT_BLOCK_BYTES = 8192;
const MIN_DEFAULT_BLOCK_COUNT = 128;

export async function decode(
  bytes: Uint8Array,
  { parameters, maxBytes }: FilterContext,
): Promise<Uint8Array> {
  // The first two are the version of the plugin.
  const [, , size = 0, chosenCount = 0, method = PLAIN] = parameters;
  if (size === 0) throw new Error("its parameters give no element size");
  const expand = await loadCodec(method);
  const cursor = new BlockCursor(bytes, "big");
  const length = expand ? cursor.uint64() : bytes.length;
  const blockBytes = (expand ? cursor.uint32() : chosenCount * size) || defaultBlockCount(size) * size;
  if (length > maxBytes) throw tooLong(maxBytes);
  if (length % size !== 0) throw new Error(`its ${length} bytes are not whole elements of ${size}`);
  if (blockBytes % (8 * size) !== 0) throw new Error("its block size is not a multiple of eight elements");

  const result = new Uint8Array(length);
  const end = length - (length % (8 * size));
  const scratch = new Uint8Array(expand ? Math.min(blockBytes, end) : 0);
  for (let start = 0; start < end; start += blockBytes) {
    const block = result.subarray(start, Math.min(end, start + blockBytes));
    const shuffled = expand ? scratch.subarray(0, block.length) : cursor.take(block.length);
    if (expand) checkFilled(expand(cursor.block(), shuffled), shuffled);
    unshuffleBits(shuffled, size, block);
  }
  result.set(cursor.take(length - end), end);
  return result;
}

function defaultBlockCount(size: number): number {
  return Math.max(MIN_DEFAULT_BLOCK_COUNT, 8 * Math.floor(DEFAULT_BLOCK_BYTES / size / 8));
}

async function loadCodec(method: number): Promise<Expand | undefined> {
  if (method === PLAIN) return undefined;
  if (method === LZ4) return expandLz4;
  if (method !== ZSTD) throw new Error(`it uses the unknown compression ${method}`);
  const unzstd = await loadZstd();
  return (bytes, target) => place(unzstd(bytes, target.length), target);
}
