// The length, then Rice-coded pixels. Each line of them is one interval of the coding, padded to whole blocks.
import { BlockCursor, tooLong, unshuffle } from "@sciconv/codecs";
import { RiceDecoder } from "@sciconv/codecs/adaptive-rice";
import type { FilterContext } from "./filter.ts";

const BIG_ENDIAN = 16;
const NEAREST_NEIGHBOUR = 32;
const MAX_BLOCK_PIXELS = 32;
const MAX_LINE_BLOCKS = 128;

export function decode(bytes: Uint8Array, { parameters, maxBytes }: FilterContext): Uint8Array {
  checkParameters(parameters);
  const [options, blockSamples, pixelBits, lineSamples] = parameters;
  const cursor = new BlockCursor(bytes, "little");
  const length = cursor.uint32();
  if (length > maxBytes) throw tooLong(maxBytes);
  // Wide pixels are shuffled, and then coded byte by byte.
  const shuffled = pixelBits >= 32;
  const sampleBits = shuffled ? 8 : pixelBits;
  const size = sampleBits > 16 ? 4 : sampleBits > 8 ? 2 : 1;
  if (length % (shuffled ? pixelBits / 8 : size) !== 0)
    throw new Error(`its ${length} bytes are not whole pixels`);

  const decoder = new RiceDecoder(bytes.subarray(cursor.position), {
    sampleBits,
    blockSamples,
    intervalBlocks: Math.ceil(lineSamples / blockSamples),
    predicted: (options & NEAREST_NEIGHBOUR) !== 0,
  });
  const result = new Uint8Array(length);
  for (let start = 0; start < length; start += lineSamples * size) {
    const line = result.subarray(start, start + lineSamples * size);
    store(decoder.interval(line.length / size), size, (options & BIG_ENDIAN) !== 0, line);
  }
  return shuffled ? unshuffle(result, pixelBits / 8) : result;
}

function checkParameters(parameters: readonly number[]): void {
  const [, blockPixels, pixelBits, linePixels] = parameters;
  const valid =
    parameters.length === 4 &&
    blockPixels <= MAX_BLOCK_PIXELS &&
    blockPixels % 2 === 0 &&
    linePixels >= 1 &&
    linePixels <= blockPixels * MAX_LINE_BLOCKS &&
    ((pixelBits >= 1 && pixelBits <= 24) || pixelBits === 32 || pixelBits === 64);
  if (!valid) throw new Error("its parameters are out of range");
}

function store(samples: Int32Array, size: number, bigEndian: boolean, line: Uint8Array): void {
  for (let byte = 0; byte < size; byte++) {
    const shift = 8 * (bigEndian ? size - 1 - byte : byte);
    for (let index = 0, at = byte; index < samples.length; index++, at += size)
      line[at] = samples[index] >> shift;
  }
}
