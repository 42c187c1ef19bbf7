// Strided copies. Like all the hot loops they move integers only: a float would not keep the bits of a signalling NaN.
import { kernelsOver } from "@sciconv/kernels";
import { viewOf } from "../values/numbers.ts";

export const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

const VECTOR_BYTES = 16;

/** Copies `runs` runs of `runBytes` bytes, stepping through each side by its own stride. Spans are below 2 GiB. */
export function copyRuns(
  to: Uint8Array,
  toStride: number,
  from: Uint8Array,
  fromStride: number,
  runBytes: number,
  runs: number,
): void {
  if (runs === 0 || runBytes === 0) return;
  if (runs === 1 || (toStride === runBytes && fromStride === runBytes)) {
    to.set(from.subarray(0, runs * runBytes));
    return;
  }
  const kernels = kernelsOver(to, from);
  if (kernels && holdsRuns(to, toStride, runBytes, runs) && holdsRuns(from, fromStride, runBytes, runs))
    kernels.copyRuns(to.byteOffset, toStride, from.byteOffset, fromStride, runBytes, runs);
  else if (runBytes === 1) copy1(to, toStride | 0, from, fromStride | 0, runs | 0);
  else if (runBytes === 2) copy2(viewOf(to), toStride | 0, viewOf(from), fromStride | 0, runs | 0);
  else if (runBytes <= 128) {
    const done = copyWords(to, toStride | 0, from, fromStride | 0, runBytes, runs);
    if (done === runs) return;
    const [restTo, restFrom] = [to.subarray(done * toStride), from.subarray(done * fromStride)];
    copyShort(viewOf(restTo), toStride | 0, viewOf(restFrom), fromStride | 0, runBytes | 0, runs - done);
  } else {
    for (let run = 0; run < runs; run++) {
      to.set(from.subarray(run * fromStride, run * fromStride + runBytes), run * toStride);
    }
  }
}

function holdsRuns(bytes: Uint8Array, stride: number, runBytes: number, runs: number): boolean {
  return stride >= 0 && (runs - 1) * stride + runBytes <= bytes.length;
}

function copy1(to: Uint8Array, toStride: number, from: Uint8Array, fromStride: number, runs: number): void {
  for (let left = runs, t = 0, f = 0; left > 0; left--, t = (t + toStride) | 0, f = (f + fromStride) | 0)
    to[t] = from[f];
}

function copy2(to: DataView, toStride: number, from: DataView, fromStride: number, runs: number): void {
  for (let left = runs, t = 0, f = 0; left > 0; left--, t = (t + toStride) | 0, f = (f + fromStride) | 0) {
    to.setInt16(t, from.getInt16(f, true), true);
  }
}

/**
 * The fast case: runs of one or two 32-bit words, packed and aligned on one side. Words move four at a
 * time, which halves V8's loop overhead. Returns how many runs it copied.
 */
function copyWords(
  to: Uint8Array,
  toStride: number,
  from: Uint8Array,
  fromStride: number,
  runBytes: number,
  runs: number,
): number {
  const gathering = toStride === runBytes;
  const [tight, tightStride, stride] = gathering ? [to, toStride, fromStride] : [from, fromStride, toStride];
  if (
    !LITTLE_ENDIAN ||
    (runBytes !== 4 && runBytes !== 8) ||
    tightStride !== runBytes ||
    tight.byteOffset % 4
  )
    return 0;
  const words = new Int32Array(tight.buffer, tight.byteOffset, Math.floor((runs * runBytes) / 16) * 4);
  const [second, third] = runBytes === 4 ? [stride, 2 * stride] : [4, stride];
  (gathering ? gatherWords : scatterWords)(words, viewOf(gathering ? from : to), second, third);
  return (words.length * 4) / runBytes;
}

function gatherWords(words: Int32Array, rows: DataView, second: number, third: number): void {
  for (let word = 0, at = 0, end = words.length | 0; word < end; word += 4, at = (at + 2 * third) | 0) {
    const a = rows.getInt32(at, true);
    const b = rows.getInt32((at + second) | 0, true);
    const c = rows.getInt32((at + third) | 0, true);
    const d = rows.getInt32((at + third + second) | 0, true);
    words[word] = a;
    words[word + 1] = b;
    words[word + 2] = c;
    words[word + 3] = d;
  }
}

function scatterWords(words: Int32Array, rows: DataView, second: number, third: number): void {
  for (let word = 0, at = 0, end = words.length | 0; word < end; word += 4, at = (at + 2 * third) | 0) {
    rows.setInt32(at, words[word], true);
    rows.setInt32((at + second) | 0, words[word + 1], true);
    rows.setInt32((at + third) | 0, words[word + 2], true);
    rows.setInt32((at + third + second) | 0, words[word + 3], true);
  }
}

/** For runs so short that making a subarray costs more than copying them. */
function copyShort(
  to: DataView,
  toStride: number,
  from: DataView,
  fromStride: number,
  runBytes: number,
  runs: number,
): void {
  for (let run = 0, t = 0, f = 0; run < runs; run++, t += toStride, f += fromStride) {
    let at = 0;
    for (; at + 4 <= runBytes; at += 4) to.setInt32(t + at, from.getInt32(f + at, true), true);
    for (; at < runBytes; at++) to.setUint8(t + at, from.getUint8(f + at));
  }
}

/** Copies one range of any length. */
export function copyRange(
  to: Uint8Array,
  toAt: number,
  from: Uint8Array,
  fromAt: number,
  length: number,
): void {
  if (length > 32) to.set(from.subarray(fromAt, fromAt + length), toAt);
  else for (let at = 0; at < length; at++) to[toAt + at] = from[fromAt + at];
}

/** Fills `bytes` with copies of `element`. */
export function fillWith(bytes: Uint8Array, element: Uint8Array): void {
  const period = element.length;
  if (bytes.length > 0) bytes.set(element);
  const kernels = VECTOR_BYTES % period === 0 ? kernelsOver(bytes) : undefined;
  const end = kernels ? Math.min(VECTOR_BYTES, bytes.length) : bytes.length;
  for (let done = period; done < end; done *= 2) bytes.copyWithin(done, 0, done);
  if (end < bytes.length) kernels?.repeatStart(bytes.byteOffset, bytes.length);
}
