import { kernelsOver } from "@sciconv/kernels";
import { viewOf } from "../values/numbers.ts";

/** Reverses each word in place, or on its way from `source`. */
export function swapWords(bytes: Uint8Array, wordBytes: number, source: Uint8Array = bytes): void {
  const [to, from] = [viewOf(bytes), viewOf(source)];
  const kernels = kernelsOver(bytes, source);
  if (
    kernels &&
    [2, 4, 8].includes(wordBytes) &&
    bytes.length % wordBytes === 0 &&
    source.length >= bytes.length
  )
    kernels.swapWords(bytes.byteOffset, source.byteOffset, bytes.length, wordBytes);
  else if (wordBytes === 2) swap2(to, from, bytes.length);
  else if (wordBytes === 4) swap4(to, from, bytes.length);
  else if (wordBytes === 8) swap8(to, from, bytes.length);
  else if (source !== bytes) bytes.set(source.subarray(0, bytes.length));
}

function swap2(to: DataView, from: DataView, end: number): void {
  let at = 0;
  for (; at + 4 <= end; at += 4) {
    const pair = from.getInt32(at, true);
    to.setInt32(at, ((pair & 0xff00ff) << 8) | ((pair >>> 8) & 0xff00ff), true);
  }
  if (at < end) to.setInt16(at, from.getInt16(at), true);
}

function swap4(to: DataView, from: DataView, end: number): void {
  let at = 0;
  for (; at + 16 <= end; at += 16) {
    to.setInt32(at, from.getInt32(at), true);
    to.setInt32(at + 4, from.getInt32(at + 4), true);
    to.setInt32(at + 8, from.getInt32(at + 8), true);
    to.setInt32(at + 12, from.getInt32(at + 12), true);
  }
  for (; at < end; at += 4) to.setInt32(at, from.getInt32(at), true);
}

function swap8(to: DataView, from: DataView, end: number): void {
  for (let at = 0; at < end; at += 8) {
    const high = from.getInt32(at);
    to.setInt32(at, from.getInt32(at + 4), true);
    to.setInt32(at + 4, high, true);
  }
}
