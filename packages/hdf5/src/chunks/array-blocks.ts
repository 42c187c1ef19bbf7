// What fixed and extensible arrays share: checksummed blocks of entries, the large ones cut into pages.
import { CHECKSUM_BYTES, Cursor } from "../cursor.ts";
import { parseEntry, type StoredChunk } from "./chunk-index.ts";

export class ArrayBlocks {
  readonly entryBytes: number;
  readonly pageEntries: number;
  readonly #header: Cursor;
  readonly #what: string;

  constructor(header: Cursor, kind: string, entryBytes: number, pageBits: number) {
    if (entryBytes < header.storage.addressBytes || pageBits > 32)
      throw header.damaged("describes no possible array");
    this.#header = header;
    this.#what = `${kind} block`;
    this.entryBytes = entryBytes;
    this.pageEntries = 2 ** pageBits;
  }

  get #prefixBytes(): number {
    return 6 + this.#header.storage.addressBytes;
  }

  async #checked(signature: string, address: number, length: number): Promise<Cursor> {
    const { storage } = this.#header;
    const load = (): Promise<Cursor> => storage.readChecked(this.#what, signature, address, length);
    const { data } = await storage.cached(`${signature} ${address} ${length}`, length, load);
    return new Cursor(storage, this.#what, address, data);
  }

  /** A block, read as far as its body. */
  async block(signature: string, address: number, bodyBytes: number): Promise<Cursor> {
    return (await this.#checked(signature, address, this.#prefixBytes + bodyBytes)).skip(this.#prefixBytes);
  }

  entry(entries: Cursor, index: number): StoredChunk | undefined {
    return parseEntry(entries.skip(index * this.entryBytes), this.entryBytes);
  }

  /** An entry of a block whose `count` entries are in pages that follow it. */
  async pagedEntry(
    address: number,
    bodyBytes: number,
    count: number,
    index: number,
  ): Promise<StoredChunk | undefined> {
    const page = Math.floor(index / this.pageEntries);
    const first = address + this.#prefixBytes + bodyBytes + CHECKSUM_BYTES;
    const start = first + page * (this.pageEntries * this.entryBytes + CHECKSUM_BYTES);
    const entries = Math.min(this.pageEntries, count - page * this.pageEntries);
    return this.entry(await this.#checked("", start, entries * this.entryBytes), index % this.pageEntries);
  }
}

/** Whether a page has been written, by a bitmap that starts with the highest bit. */
export function isWritten(bitmap: Uint8Array, page: number): boolean {
  return (bitmap[Math.floor(page / 8)] & (0x80 >> (page % 8))) !== 0;
}
