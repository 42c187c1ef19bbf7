// Blosc 1: a header, the offsets of the blocks, and blocks that were shuffled and then compressed in streams.
// Our own decoder, because numcodecs returns a full buffer, and no error, when a stream is damaged.
import { unshuffleBits } from "./bitshuffle.ts";
import { checkFilled, type Expand, endsEarly, place, tooLong } from "./bounds.ts";
import { BlockCursor } from "./cursor.ts";
import { expandBloscLz } from "./lz77/blosclz.ts";
import { expandLz4 } from "./lz77/lz4.ts";
import { expandSnappy } from "./lz77/snappy.ts";
import { unshuffle } from "./shuffle.ts";
import { loadZlib } from "./zlib.ts";
import { loadZstd } from "./zstd.ts";

const VERSION = 2;
const HEADER_BYTES = 16;
const BYTE_SHUFFLED = 0x01;
const UNCOMPRESSED = 0x02;
const BIT_SHUFFLED = 0x04;
const RESERVED = 0x08;
const UNSPLIT = 0x10;
/** A block is split into one stream for each byte of a number, within these limits. */
const MAX_STREAMS = 16;
const MIN_STREAM_BYTES = 128;

type Codec = (...args: Parameters<Expand>) => number | Promise<number>;

/** By the top three bits of the flags. LZ4HC writes LZ4. */
const CODECS: readonly Codec[] = [
  expandBloscLz,
  expandLz4,
  expandSnappy,
  async (bytes, target) => place(await (await loadZlib()).inflateBytes(bytes, target.length), target),
  async (bytes, target) => place((await loadZstd())(bytes, target.length), target),
];

/** Fails if the bytes are damaged or hold more than `maxLength`. The result may be a part of them. */
export async function unblosc(bytes: Uint8Array, maxLength: number): Promise<Uint8Array> {
  const index = new BlockCursor(bytes, "little");
  const [version, , flags, size] = index.take(4);
  const [length, blockBytes, storedBytes] = [index.uint32(), index.uint32(), index.uint32()];
  if (version !== VERSION || flags & RESERVED) throw new Error("its header is not that of Blosc 1");
  if (length > maxLength) throw tooLong(maxLength);
  if (storedBytes > bytes.length) throw endsEarly();
  if (flags & UNCOMPRESSED) {
    if (storedBytes !== HEADER_BYTES + length) throw new Error("the sizes in its header disagree");
    return index.take(length);
  }
  if (size === 0 || blockBytes === 0 || blockBytes > length)
    throw new Error("its header gives impossible sizes");
  const expand = CODECS[flags >> 5];
  if (!expand) throw new Error(`it uses the unknown codec ${flags >> 5}`);

  const split = !(flags & UNSPLIT) && size <= MAX_STREAMS && blockBytes >= size * MIN_STREAM_BYTES;
  if (split && blockBytes % size !== 0) throw new Error("its blocks do not hold whole numbers");
  const result = new Uint8Array(length);
  const scratch = flags & (BYTE_SHUFFLED | BIT_SHUFFLED) ? new Uint8Array(blockBytes) : undefined;
  const streams = new BlockCursor(bytes.subarray(0, storedBytes), "little");
  for (let start = 0; start < length; start += blockBytes) {
    const block = result.subarray(start, start + blockBytes);
    const shuffled = scratch?.subarray(0, block.length);
    const streamBytes = split && block.length === blockBytes ? blockBytes / size : block.length;
    streams.position = index.uint32();
    for (let at = 0; at < block.length; at += streamBytes) {
      const target = (shuffled ?? block).subarray(at, at + streamBytes);
      const stream = streams.block();
      if (stream.length === streamBytes) target.set(stream);
      else checkFilled(await expand(stream, target), target);
    }
    if (shuffled) unshuffleBlock(shuffled, flags, size, block);
  }
  return result;
}

function unshuffleBlock(shuffled: Uint8Array, flags: number, size: number, block: Uint8Array): void {
  if (flags & BYTE_SHUFFLED) {
    unshuffle(shuffled, size, block);
    return;
  }
  // Bits are shuffled only in blocks that hold a multiple of eight numbers.
  const count = Math.floor(block.length / size);
  const end = count % 8 === 0 ? count * size : 0;
  unshuffleBits(shuffled.subarray(0, end), size, block.subarray(0, end));
  block.set(shuffled.subarray(end), end);
}
