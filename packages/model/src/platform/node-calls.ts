// Reading and writing at an offset. Handing a call to the thread pool costs ten times what a small one takes.
import { readSync, writeSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";

const SMALL_BYTES = 32 << 10;
/** Once small calls have held up the main thread for so long, they too use the pool until it has answered. */
const DIRECT_MILLISECONDS = 10;

let spent = 0;

/** Returns how many bytes it moved. */
export async function transfer(
  action: "read" | "write",
  handle: FileHandle,
  bytes: Uint8Array,
  offset: number,
): Promise<number> {
  const { length } = bytes;
  const reads = action === "read";
  if (length <= SMALL_BYTES && spent < DIRECT_MILLISECONDS) {
    const start = Date.now();
    const moved = reads
      ? readSync(handle.fd, bytes, 0, length, offset)
      : writeSync(handle.fd, bytes, 0, length, offset);
    spent += Math.abs(Date.now() - start);
    return moved;
  }
  const moved = reads
    ? (await handle.read(bytes, 0, length, offset)).bytesRead
    : (await handle.write(bytes, 0, length, offset)).bytesWritten;
  spent = 0;
  return moved;
}
