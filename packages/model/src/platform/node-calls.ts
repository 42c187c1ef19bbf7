// Reading and writing at an offset. Handing a call to the thread pool costs ten times what a small one takes, and
// what another core has read is not in our cache. So calls are direct for as long as they prove quick.
import { readSync, writeSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";

/** One system call moves less than 2 GiB. */
const MAX_CALL_BYTES = 1 << 30;
/** The largest direct call. Larger ones take long enough to be worth another core. */
const DIRECT_BYTES = { read: 512 << 10, write: 32 << 10 };
/** Once direct calls have held up the main thread for so long, the pool is used until it has answered. */
const DIRECT_MILLISECONDS = 10;
/** A call that takes this long has waited for the storage, and so many after it go to the pool. */
const [SLOW_MILLISECONDS, CALLS_AFTER_SLOW] = [4, 32];

let spent = 0;
let pooledCalls = 0;

/** Returns how many bytes it moved. */
export async function transfer(
  action: "read" | "write",
  handle: FileHandle,
  bytes: Uint8Array,
  offset: number,
): Promise<number> {
  const length = Math.min(bytes.length, MAX_CALL_BYTES);
  const reads = action === "read";
  if (length <= DIRECT_BYTES[action] && spent < DIRECT_MILLISECONDS && pooledCalls === 0) {
    const start = Date.now();
    const moved = reads
      ? readSync(handle.fd, bytes, 0, length, offset)
      : writeSync(handle.fd, bytes, 0, length, offset);
    const taken = Math.abs(Date.now() - start);
    spent += taken;
    if (taken >= SLOW_MILLISECONDS) pooledCalls = CALLS_AFTER_SLOW;
    return moved;
  }
  pooledCalls = Math.max(0, pooledCalls - 1);
  const moved = reads
    ? (await handle.read(bytes, 0, length, offset)).bytesRead
    : (await handle.write(bytes, 0, length, offset)).bytesWritten;
  spent = 0;
  return moved;
}

export async function writeFully(handle: FileHandle, offset: number, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length; )
    done += await transfer("write", handle, bytes.subarray(done), offset + done);
}
