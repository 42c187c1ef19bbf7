// Our own decoder, because no library fits: the WebAssembly builds need the whole output in memory, seek-bzip
// needs Buffer and cannot wait for input or output, and unbzip2-stream gathers each expanded block in an array.
import { type ByteSource, checkpoint, DamagedInputError, readUpTo } from "@sciconv/model/internal";
import { BitReader } from "./bit-reader.ts";
import { BlockDecoder } from "./block.ts";
import { streamCrc } from "./crc.ts";

const SIGNATURE = [0x42, 0x5a, 0x68]; // "BZh"
const DIGIT_ZERO = 0x30;
const BLOCK_MARKER = 0x314159265359;
const END_MARKER = 0x177245385090;
const PADDING_CHUNK_BYTES = 1 << 16;

/**
 * Decompresses one or more joined bzip2 streams. Each chunk is overwritten by the next, and none can be trusted
 * until the iteration has ended, because a CRC is checked after the bytes that it covers.
 */
export async function* bunzip2(
  source: ByteSource,
  signal?: AbortSignal,
  maxBlockBytes: number = Infinity,
): AsyncIterable<Uint8Array> {
  for await (const chunk of decodeStreams(source, maxBlockBytes, signal)) {
    yield chunk;
    await checkpoint(signal);
  }
}

async function* decodeStreams(
  source: ByteSource,
  maxBlockBytes: number,
  signal?: AbortSignal,
): AsyncIterable<Uint8Array> {
  const bits = new BitReader(source);
  const blocks = new BlockDecoder(bits, maxBlockBytes);
  do {
    await bits.load(signal);
    const start = bits.offset;
    if (!SIGNATURE.every((byte) => bits.read(8) === byte)) return await checkPadding(source, start, signal);
    yield* decodeStream(bits, blocks, signal);
  } while (bits.offset < source.size);
}

/** Decodes what follows a stream's signature. */
async function* decodeStream(
  bits: BitReader,
  blocks: BlockDecoder,
  signal?: AbortSignal,
): AsyncIterable<Uint8Array> {
  const level = bits.read(8) - DIGIT_ZERO;
  if (level < 1 || level > 9)
    throw bits.damaged("its block size is not a digit from 1 to 9", bits.offset - 1);
  for (let crc = 0; ; await bits.load(signal)) {
    const { offset } = bits;
    const marker = bits.read(24) * 2 ** 24 + bits.read(24);
    if (marker !== BLOCK_MARKER && marker !== END_MARKER) {
      throw bits.damaged("neither a block nor the stream's end is here", offset);
    }
    const storedCrc = bits.readInt32();
    if (marker === END_MARKER) {
      if (storedCrc !== crc) throw bits.damaged("the stream that ends here fails its CRC check", offset);
      return bits.skipToByte();
    }
    yield* blocks.decode(offset, level, storedCrc);
    crc = streamCrc(storedCrc, crc);
  }
}

/**
 * Only zeros, as tapes and block devices add, may follow the last stream. The bzip2 tool skips anything there
 * with a warning, and so drops every later stream when the signature of one is damaged.
 */
async function checkPadding(source: ByteSource, start: number, signal?: AbortSignal): Promise<void> {
  for (let offset = start; offset < source.size; offset += PADDING_CHUNK_BYTES) {
    const bytes = await readUpTo(source, offset, PADDING_CHUNK_BYTES, signal);
    if (bytes.every((byte) => byte === 0)) continue;
    throw new DamagedInputError("what follows the bzip2 stream is a damaged stream or other data", {
      file: source.name,
      offset: start,
      hint: `Download or copy it again. If the rest does not belong, keep only the first ${start} bytes.`,
    });
  }
}
