// The file as the format addresses it: from the superblock on, with addresses and lengths of the file's own sizes.
import {
  type ByteSource,
  cutShort,
  DamagedInputError,
  guardOf,
  type LimitName,
  type Metadata,
  Recent,
  readBytes,
  readUpTo,
  SciconvError,
  UnsupportedError,
} from "@sciconv/model/internal";
import { CHECKSUM_BYTES, Cursor } from "./cursor.ts";

/** Metadata comes in many small pieces that lie near each other. Pages are small, to keep a slice cheap. */
const PAGE_BYTES = 4096;
const CACHED_PAGES_BYTES = 4 << 20;
const CACHED_STRUCTURES_BYTES = 8 << 20;
/** What a parsed structure takes beyond its stored size. */
const STRUCTURE_OVERHEAD = 512;

interface Geometry {
  /** The byte of the file that is address 0. */
  readonly base: number;
  readonly addressBytes: number;
  readonly lengthBytes: number;
  /** The size that the file should have. */
  readonly expectedSize: number;
}

export class Storage {
  readonly source: ByteSource;
  readonly base: number;
  readonly addressBytes: number;
  readonly lengthBytes: number;
  readonly expectedSize: number;
  readonly #pages = new Recent<Uint8Array>(CACHED_PAGES_BYTES);
  readonly #structures = new Recent<unknown>(CACHED_STRUCTURES_BYTES);

  constructor(source: ByteSource, geometry: Geometry) {
    this.source = source;
    this.base = geometry.base;
    this.addressBytes = geometry.addressBytes;
    this.lengthBytes = geometry.lengthBytes;
    this.expectedSize = geometry.expectedSize;
  }

  damaged(reason: string, address: number): DamagedInputError {
    return new DamagedInputError(reason, { file: this.source.name, offset: this.base + address });
  }

  unsupported(reason: string, hint?: string): UnsupportedError {
    return new UnsupportedError(reason, { file: this.source.name, hint });
  }

  limit(name: LimitName, amount: number, claim: string): void {
    guardOf(this.source).check(name, amount, claim, { file: this.source.name });
  }

  take(metadata: Metadata): void {
    guardOf(this.source).take(metadata, { file: this.source.name });
  }

  /** Throws unless the file has these bytes. */
  require(what: string, address: number, length: number): void {
    const end = this.base + address + length;
    if (end <= this.source.size) return;
    if (end <= this.expectedSize)
      throw cutShort(this.expectedSize, this.source.size, {
        file: this.source.name,
        offset: this.base + address,
      });
    if (!Number.isSafeInteger(end))
      throw new DamagedInputError(`the ${what} has an address or size beyond any file`, {
        file: this.source.name,
      });
    throw this.damaged(`the ${what} of ${length} bytes lies outside the file`, address);
  }

  async bytes(what: string, address: number, length: number): Promise<Uint8Array> {
    this.require(what, address, length);
    const offset = this.base + address;
    if (length > 2 * PAGE_BYTES) {
      this.limit("header", length, `the ${what} takes ${length} bytes`);
      return readBytes(this.source, offset, length);
    }
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length; ) {
      const within = (offset + done) % PAGE_BYTES;
      const start = offset + done - within;
      const page = await this.#pages.get(start, PAGE_BYTES, () => readUpTo(this.source, start, PAGE_BYTES));
      const part = page.subarray(within, within + length - done);
      bytes.set(part, done);
      done += part.length;
    }
    return bytes;
  }

  async read(what: string, address: number, length: number): Promise<Cursor> {
    return new Cursor(this, what, address, await this.bytes(what, address, length));
  }

  /** A structure of `length` bytes and then a checksum, read as far as the end of its signature. */
  async readChecked(what: string, signature: string, address: number, length: number): Promise<Cursor> {
    return (await this.read(what, address, length + CHECKSUM_BYTES)).signature(signature).verify(length);
  }

  /** A parsed structure that is kept for a while. The key must tell all that `parse` depends on. */
  cached<T>(key: string, bytes: number, parse: () => Promise<T>): Promise<T> {
    return this.#structures.get(key, bytes + STRUCTURE_OVERHEAD, parse) as Promise<T>;
  }
}

/** Names the object in an error from code that knew only addresses. Objects can share an error, so it is copied. */
export function atPlace(error: unknown, place: string): unknown {
  if (!(error instanceof SciconvError) || error.place !== undefined) return error;
  const Kind = error.constructor as typeof DamagedInputError;
  return new Kind(error.reason, { ...error, place, cause: error.cause });
}
