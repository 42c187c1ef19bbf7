// The last changes to the library's file, once it has closed it.
import { type ByteSink, type ByteSource, readBytes, viewOf } from "@sciconv/model/internal";
import { CHECKSUM_BYTES } from "../cursor.ts";
import { lookup3 } from "../lookup3.ts";
import { FLAGS_AT, HAS_TIMES, messagesOf, readObjectHeader, TIMES_BYTES } from "../object/header.ts";
import type { Storage } from "../storage.ts";
import { CHUNKED, NIL } from "./description.ts";

/** Of version 2, with addresses of 8 bytes. */
const [SUPERBLOCK_BYTES, END_OF_FILE_AT] = [48, 28];

function rewrite(file: ByteSink, address: number, block: Uint8Array): Promise<void> {
  const end = block.length - CHECKSUM_BYTES;
  viewOf(block).setUint32(end, lookup3(block.subarray(0, end)), true);
  return file.write(address, block);
}

/** Points a dataset's layout at the values that we wrote, and takes the time stamps out of any object. */
export async function finishObject(
  storage: Storage,
  address: number,
  values: number | undefined,
  file: ByteSink,
): Promise<void> {
  const header = await readObjectHeader(storage, address);
  const first = header.messages[0].block;
  // The same input must give the same bytes. Zero means unknown.
  if (first.data[FLAGS_AT] & HAS_TIMES) first.data.fill(0, FLAGS_AT + 1, FLAGS_AT + 1 + TIMES_BYTES);
  const changed = new Set([first]);
  // Where a header has grown, its free space may still hold the old checksum, which depends on the time.
  for (const { type, block, at, length } of header.messages) {
    if (type !== NIL) continue;
    block.data.fill(0, at, at + length);
    changed.add(block);
  }
  if (values !== undefined) {
    const [{ block, at }] = messagesOf(header, "layout");
    // The address follows the version, the class and, for chunks, the rank.
    viewOf(block.data).setBigUint64(at + (block.data[at + 1] === CHUNKED ? 3 : 2), BigInt(values), true);
    changed.add(block);
  }
  for (const { start, data } of changed) await rewrite(file, start, data);
}

export async function stateEnd(file: ByteSource & ByteSink, end: number): Promise<void> {
  const superblock = await readBytes(file, 0, SUPERBLOCK_BYTES);
  viewOf(superblock).setBigUint64(END_OF_FILE_AT, BigInt(end), true);
  await rewrite(file, 0, superblock);
}
