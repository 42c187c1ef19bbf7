// Loops that only read.
import { kernelsOver } from "@sciconv/kernels";
import { viewOf } from "../values/numbers.ts";

/** Calls `found` with the byte offset of each word equal to `word`, until it returns false. */
export function findWords(bytes: Uint8Array, word: Uint8Array, found: (at: number) => boolean): void {
  const size = word.length;
  const kernels = kernelsOver(bytes);
  if (kernels) {
    const [low, high] = new Int32Array(Uint8Array.of(...word, 0, 0, 0, 0, 0, 0, 0).buffer, 0, 2);
    for (let from = 0; ; from += size) {
      const distance = kernels.findWord(bytes.byteOffset + from, bytes.length - from, size, low, high);
      from += distance;
      if (distance < 0 || !found(from)) return;
    }
  }
  const unit = Math.min(4, size);
  const Units = unit === 1 ? Uint8Array : unit === 2 ? Uint16Array : Uint32Array;
  const aligned = bytes.byteOffset % unit ? new Uint8Array(bytes) : bytes;
  const units = new Units(aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / unit);
  const wanted = new Units(new Uint8Array(word).buffer);
  // Of a 64-bit word, look for the half that is less likely to be all zeros or ones.
  const half = size === 8 && (wanted[0] === 0 || wanted[0] === 0xffffffff) ? 1 : 0;
  for (let at = units.indexOf(wanted[half]); at >= 0; at = units.indexOf(wanted[half], at + 1)) {
    const whole = size < 8 || (at % 2 === half && units[at ^ 1] === wanted[half ^ 1]);
    if (whole && !found((at - half) * unit)) return;
  }
}

interface TextFacts {
  readonly hasNul: boolean;
  readonly textAfterNul: boolean;
  readonly ascii: boolean;
}

/** Looks at cells of text, each `width` bytes long. */
export function inspectText(bytes: Uint8Array, width: number): TextFacts {
  const found =
    width > 0 ? kernelsOver(bytes)?.inspectText(bytes.byteOffset, bytes.length, width) : undefined;
  if (found !== undefined)
    return { hasNul: (found & 1) > 0, textAfterNul: (found & 2) > 0, ascii: found < 4 };
  let [bits, textAfterNul] = [0, false];
  for (let at = 0; at < bytes.length; at++) {
    bits |= bytes[at];
    textAfterNul ||= at > 0 && bytes[at - 1] === 0 && bytes[at] !== 0 && at % width !== 0;
  }
  return { hasNul: bytes.includes(0), textAfterNul, ascii: bits < 128 };
}

/** So few that the sums of their half-words stay small integers. */
export const MAX_SUMMED_BYTES = 1 << 15;

/** The sum of unsigned big-endian 32-bit words. */
export function sumWords(bytes: Uint8Array): number {
  const kernels = kernelsOver(bytes);
  if (kernels) return kernels.sumWords(bytes.byteOffset, bytes.length);
  const view = viewOf(bytes);
  let high = 0;
  let low = 0;
  for (let at = 0, end = bytes.length; at < end; at += 4) {
    const word = view.getInt32(at);
    high += word >>> 16;
    low += word & 0xffff;
  }
  return high * 0x10000 + low;
}

/** The 25 or more bits at a bit position, from the top of the result down. */
export function peekBits(view: DataView, position: number): number {
  return view.getInt32(position >>> 3) << (position & 7);
}
