// Zstandard through zstddec, the reference decoder as WebAssembly.
import type { ZSTDDecoder } from "zstddec";

/** zstddec does not notice when it runs out of memory, so it is never asked for nearly all 2 GiB. */
const MAX_WORKING_BYTES = 2 ** 30;
/** A block of 128 KiB takes at least four bytes. */
const MAX_RATIO = 2 ** 15;

/** Fails if the bytes are damaged, or hold nothing or more than `maxLength`. */
type Unzstd = (bytes: Uint8Array, maxLength: number) => Uint8Array;

let loading: Promise<Unzstd> | undefined;

export function loadZstd(): Promise<Unzstd> {
  loading ??= import("zstddec").then(async ({ ZSTDDecoder }) => {
    const decoder = new ZSTDDecoder();
    await decoder.init();
    return (bytes, maxLength) => unzstd(decoder, bytes, maxLength);
  });
  return loading;
}

function unzstd(decoder: ZSTDDecoder, bytes: Uint8Array, maxLength: number): Uint8Array {
  // Given no room, zstddec would allocate whatever the frame declares.
  const room = Math.max(1, Math.min(maxLength, bytes.length * MAX_RATIO));
  if (bytes.length + room > MAX_WORKING_BYTES)
    throw new Error("the Zstandard decoder has only 1 GiB for a chunk and its compressed form");
  const plain = decoder.decode(bytes, room);
  // That is how it reports every error.
  if (plain.length === 0)
    throw new Error(`the Zstandard data is damaged, or holds more than the ${maxLength} bytes expected`);
  return plain;
}
