// Floats as scaled integers, with subtractive dithering (FITS 4.0, section 10.2 and appendix I).
import { bytesOf, type NumericArray } from "@sciconv/model/internal";

const RANDOM_COUNT = 10_000;
/** The integers that CFITSIO reserves. The standard gives the first for both. */
const QUANTIZED_NAN = -2147483647;
const QUANTIZED_ZERO = -2147483646;

let randoms: Float32Array | undefined;

function makeRandoms(): Float32Array {
  let seed = 1;
  return new Float32Array(RANDOM_COUNT).map(() => {
    seed = (16807 * seed) % 2147483647;
    return seed / 2147483647;
  });
}

/**
 * A number from 0 to 1 for each pixel of a tile. Tiles count from 0. As in CFITSIO, and unlike the standard's
 * text, the seed counts from 1 and a run goes on to the end of the table.
 */
function ditherFor(tile: number, seed: number, count: number): Float32Array {
  randoms ??= makeRandoms();
  const dither = new Float32Array(count);
  for (let filled = 0, run = tile + seed - 1; filled < count; run++) {
    // A seed of 0 is out of range, and CFITSIO then starts the first tile at the top of the table.
    const start = run < 0 ? 0 : Math.floor(Math.fround(randoms[run % RANDOM_COUNT] * 500));
    const part = randoms.subarray(start, start + count - filled);
    dither.set(part, filled);
    filled += part.length;
  }
  return dither;
}

export interface Quantization {
  readonly scale: number;
  readonly zero: number;
  /** The integer that stands for NaN. */
  readonly blank: number | undefined;
  /** 2 keeps exact zeros. */
  readonly dither: 0 | 1 | 2;
  readonly seed: number;
}

/** The NaN with every bit set, as funpack writes it. */
export function setUndefined(values: Float32Array | Float64Array, index: number): void {
  bytesOf(values).fill(255, index * values.BYTES_PER_ELEMENT, (index + 1) * values.BYTES_PER_ELEMENT);
}

export function dequantize(
  integers: ArrayLike<number>,
  out: Float32Array | Float64Array,
  tile: number,
  how: Quantization,
): void {
  const { scale, zero, blank, dither } = how;
  const noise = dither ? ditherFor(tile, how.seed, out.length) : undefined;
  for (let index = 0; index < out.length; index++) {
    const value = integers[index];
    if (value === blank) setUndefined(out, index);
    else if (dither === 2 && (value === QUANTIZED_ZERO || value === QUANTIZED_NAN)) out[index] = 0;
    else out[index] = (noise ? value - noise[index] + 0.5 : value) * scale + zero;
  }
}

/** The noise's standard deviation, from the median of a difference that cancels any smooth signal. */
function noiseOf(values: ArrayLike<number>): number {
  const differences = new Float64Array(Math.max(0, values.length - 4));
  const count = differences.length;
  for (let index = 0; index < count; index++)
    differences[index] = Math.abs(2 * values[index + 2] - values[index] - values[index + 4]);
  // For Gaussian noise that median is 0.6745 * sqrt(6) deviations.
  return count < 4 ? 0 : differences.sort()[count >> 1] / (0.67449 * Math.sqrt(6));
}

/**
 * Steps of the noise divided by `level`. Undefined for a tile with no noise or too wide a range, and for one
 * with a NaN: astropy 5.2 and fitsio ignore ZBLANK, and would show a huge number in its place.
 */
export function quantize(
  pixels: NumericArray,
  level: number,
  tile: number,
  seed: number,
): { integers: Int32Array; scale: number; zero: number } | undefined {
  const values = pixels as Float32Array | Float64Array;
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const value of values) {
    if (Number.isNaN(value)) return undefined;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const scale = noiseOf(values) / level;
  const overflows = !Number.isFinite(Math.fround(Math.max(-least, most) + scale));
  if (overflows || !(scale > 0 && (most - least) / scale < 2 ** 31 - 16)) return undefined;
  const noise = ditherFor(tile, seed, values.length);
  const integers = new Int32Array(values.length);
  for (let index = 0; index < values.length; index++)
    integers[index] = Math.round((values[index] - least) / scale + noise[index] - 0.5);
  return { integers, scale, zero: least };
}
