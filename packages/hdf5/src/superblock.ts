// Specification section II.A.
import { type ByteSource, cutShort, readUpTo } from "@sciconv/model/internal";
import { Cursor } from "./cursor.ts";
import { SIGNATURE } from "./signature.ts";
import { Storage } from "./storage.ts";

const [LEAST_BYTES, MAX_BYTES] = [24, 256];
const FIELD_SIZES = [2, 4, 8, 16, 32];
/** Opened for writing, or for writing beside readers. */
const WRITE_FLAGS = 0b101;

export interface Superblock {
  readonly storage: Storage;
  readonly root: number;
  readonly extension?: number;
  readonly stillOpen: boolean;
  /** A file driver left its notes: the file is one of a family, or holds only the metadata. */
  readonly hasDriver: boolean;
}

export async function readSuperblock(
  source: ByteSource,
  base: number,
  signal?: AbortSignal,
): Promise<Superblock> {
  const bytes = await readUpTo(source, base, MAX_BYTES, signal);
  const cursorFor = (addressBytes: number, lengthBytes: number): Cursor =>
    new Cursor(
      new Storage(source, { base, addressBytes, lengthBytes, expectedSize: 0 }),
      "superblock",
      0,
      bytes,
    );
  const requireBytes = (length: number): void => {
    if (bytes.length < length) throw cutShort(base + length, source.size, { file: source.name });
  };
  requireBytes(LEAST_BYTES);
  const start = cursorFor(8, 8).skip(SIGNATURE.length);
  const version = start.version(0, 3);
  const [addressBytes, lengthBytes] = start.skip(version < 2 ? 4 : 0).uints(2, 1);
  if (!FIELD_SIZES.includes(addressBytes) || !FIELD_SIZES.includes(lengthBytes))
    throw start.damaged(`gives addresses ${addressBytes} bytes and lengths ${lengthBytes}`);

  requireBytes(version < 2 ? 48 + 5 * addressBytes + lengthBytes : 16 + 4 * addressBytes);
  const fields = cursorFor(addressBytes, lengthBytes).skip(start.at);
  // Only version 3 has flags that the library keeps up to date.
  const flags = fields.skip([8, 12, 0, 0][version]).uint(1);
  const statedBase = fields.address();
  const extension = fields.optionalAddress();
  // A user block may have been put in front later, without this being updated.
  const expectedSize = fields.address() - statedBase + base;
  const storage = new Storage(source, { base, addressBytes, lengthBytes, expectedSize });
  if (version < 2) {
    const hasDriver = fields.optionalAddress() !== undefined;
    return { storage, hasDriver, root: fields.skip(lengthBytes).address(), stillOpen: false };
  }
  const root = fields.address();
  fields.verify();
  return {
    storage,
    root,
    extension,
    hasDriver: false,
    stillOpen: version === 3 && (flags & WRITE_FLAGS) !== 0,
  };
}
