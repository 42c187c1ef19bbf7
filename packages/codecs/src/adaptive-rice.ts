// The adaptive Rice coding of CCSDS 121.0, which szip uses. Each block of samples names its own coding.
// Our own decoder, because the one in h5wasm returns stale memory, and no error, when the data runs out.
import { peekBits, viewOf } from "@sciconv/model/internal";
import { endsEarly } from "./bounds.ts";

interface RiceOptions {
  /** At most 24. */
  readonly sampleBits: number;
  /** An even number. */
  readonly blockSamples: number;
  /** How many blocks there are from one reference sample to the next. */
  readonly intervalBlocks: number;
  /** Whether an interval holds one sample and then differences, or only samples. */
  readonly predicted: boolean;
}

/** A run of empty blocks of this length stands for all that remain in their segment. */
const REST_OF_SEGMENT = 5;
const SEGMENT_BLOCKS = 64;
const PEEKED_BITS = 24;

export class RiceDecoder {
  readonly #options: RiceOptions;
  readonly #view: DataView;
  readonly #end: number;
  readonly #samples: Int32Array;
  readonly #maxSample: number;
  #position = 0;

  constructor(bytes: Uint8Array, options: RiceOptions) {
    // Positions are counted in 32 bits.
    if (bytes.length >= 2 ** 29 - 4)
      throw new Error("more than 512 MiB of Rice codes cannot be decoded at once");
    const padded = new Uint8Array(bytes.length + 4);
    padded.set(bytes);
    this.#options = options;
    this.#view = viewOf(padded);
    this.#end = 8 * bytes.length;
    this.#samples = new Int32Array(options.blockSamples * options.intervalBlocks);
    this.#maxSample = (1 << options.sampleBits) - 1;
  }

  /** The first `count` samples of the next interval, until the next call. Only the last may lack blocks. */
  interval(count: number): Int32Array {
    for (let at = 0; at < count; ) at = this.#block(at);
    if (this.#options.predicted) undoPrediction(this.#samples, count, this.#maxSample);
    return this.#samples.subarray(0, count);
  }

  /** Decodes the block that starts at that sample, and returns where the next one starts. */
  #block(start: number): number {
    const { sampleBits, blockSamples, predicted } = this.#options;
    const samples = this.#samples;
    const end = start + blockSamples;
    const codingBits = sampleBits > 16 ? 5 : sampleBits > 8 ? 4 : 3;
    const coding = this.#read(codingBits);
    if (coding === (1 << codingBits) - 1) {
      for (let at = start; at < end; at++) samples[at] = this.#read(sampleBits);
      return end;
    }
    const paired = coding === 0 && this.#read(1) === 1;
    let first = start;
    if (predicted && start === 0) samples[first++] = this.#read(sampleBits);
    if (paired) this.#pairs(first, end);
    else if (coding > 0) this.#split(first, end, coding - 1);
    else return this.#zeros(first, start / blockSamples);
    return end;
  }

  /** The high parts of all the samples in unary, then their low bits. */
  #split(first: number, end: number, lowBits: number): void {
    const samples = this.#samples;
    if (lowBits > this.#options.sampleBits) throw outOfRange();
    for (let at = first; at < end; at++) samples[at] = this.#unary(this.#maxSample >> lowBits) << lowBits;
    if (lowBits > 0) for (let at = first; at < end; at++) samples[at] |= this.#read(lowBits);
  }

  /** The "second extension": one code numbers a pair, diagonal by diagonal. A reference displaces half of one. */
  #pairs(first: number, end: number): void {
    for (let at = first & ~1; at < end; at += 2) {
      let second = this.#unary(this.#end);
      let sum = 0;
      while (second > sum) second -= ++sum;
      if (Math.max(second, sum - second) > this.#maxSample) throw outOfRange();
      if (at >= first) this.#samples[at] = sum - second;
      this.#samples[at + 1] = second;
    }
  }

  #zeros(first: number, block: number): number {
    const { blockSamples, intervalBlocks } = this.#options;
    const code = this.#unary(SEGMENT_BLOCKS) + 1;
    const left = intervalBlocks - block;
    let blocks = code < REST_OF_SEGMENT ? code : code - 1;
    if (code === REST_OF_SEGMENT) blocks = Math.min(left, SEGMENT_BLOCKS - (block % SEGMENT_BLOCKS));
    if (blocks > left) throw outOfRange();
    const end = (block + blocks) * blockSamples;
    this.#samples.fill(0, first, end);
    return end;
  }

  #read(count: number): number {
    const value = peekBits(this.#view, this.#position) >>> (32 - count);
    this.#skip(count);
    return value;
  }

  /** Counts the zeros before the next one. */
  #unary(max: number): number {
    for (let count = 0; ; count += PEEKED_BITS) {
      const zeros = Math.clz32(peekBits(this.#view, this.#position));
      this.#skip(Math.min(zeros + 1, PEEKED_BITS));
      if (zeros >= PEEKED_BITS) continue;
      if (count + zeros > max) throw outOfRange();
      return count + zeros;
    }
  }

  #skip(count: number): void {
    this.#position += count;
    if (this.#position > this.#end) throw endsEarly();
  }
}

function outOfRange(): Error {
  return new Error("the compressed data holds an impossible code");
}

/** Codes count 0, -1, +1, -2 and so on from the sample before, and go on one way once the other has no room. */
function undoPrediction(samples: Int32Array, count: number, max: number): void {
  for (let at = 1, value = samples[0]; at < count; at++) {
    const code = samples[at];
    const room = Math.min(value, max - value);
    if (code <= 2 * room) value += (code >> 1) ^ -(code & 1);
    else value = room === value ? code : max - code;
    samples[at] = value;
  }
}
