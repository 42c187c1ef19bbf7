// Byte shuffling: all the first bytes of a run of numbers, then all the second bytes, and so on.
import { copyRuns } from "@sciconv/model/internal";

export function shuffle(bytes: Uint8Array, size: number): Uint8Array {
  const count = bytes.length / size;
  const result = new Uint8Array(bytes.length);
  for (let byte = 0; byte < size; byte++)
    copyRuns(result.subarray(byte * count), 1, bytes.subarray(byte), size, 1, count);
  return result;
}

export function unshuffle(bytes: Uint8Array, size: number): Uint8Array {
  const count = bytes.length / size;
  const result = new Uint8Array(bytes.length);
  for (let byte = 0; byte < size; byte++)
    copyRuns(result.subarray(byte), size, bytes.subarray(byte * count), 1, 1, count);
  return result;
}
