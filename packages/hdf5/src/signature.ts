import { type ByteSource, decodeLatin1, readUpTo } from "@sciconv/model/internal";

export const SIGNATURE = "\x89HDF\r\n\x1a\n";

/** Where the superblock is: at the start, or after a user block of 512, 1024, 2048... bytes. */
export async function findSignature(source: ByteSource, signal?: AbortSignal): Promise<number | undefined> {
  for (let at = 0; at < source.size; at = Math.max(512, 2 * at)) {
    if (decodeLatin1(await readUpTo(source, at, SIGNATURE.length, signal)) === SIGNATURE) return at;
  }
  return undefined;
}
