// Specification section III.G: the heap behind dense links, dense attributes and shared messages.

import { Btree } from "../btree/version-2.ts";
import { bytesFor, CHECKSUM_BYTES, Cursor, log2 } from "../cursor.ts";
import { BadChunk, type Stage, unfilter } from "../filters/pipeline.ts";
import { parsePipeline } from "../message/pipeline.ts";
import type { Storage } from "../storage.ts";

const [MANAGED, HUGE, TINY] = [0, 1, 2];
const CHECKSUMMED_BLOCKS = 0b10;
const [HUGE_TREE, FILTERED_HUGE_TREE] = [1, 2];
/** Longer identifiers spend a second byte on a tiny object's length. */
const MAX_SHORT_ID_BYTES = 18;
const MAX_UNFILTERED_BYTES = 64 << 20;

/** Bytes in the file, and how they were filtered if the heap has filters. */
interface Stored {
  readonly address: number;
  readonly filtered?: { readonly length: number; readonly skipped: number };
}

export class FractalHeap {
  readonly #storage: Storage;
  readonly #header: Cursor;
  readonly #idBytes: number;
  readonly #checksummed: boolean;
  readonly #hugeTree: number | undefined;
  /** The doubling table: rows of `width` blocks, each row's twice as large from the third on. */
  readonly #width: number;
  readonly #firstBlockBytes: number;
  readonly #directRows: number;
  readonly #offsetBytes: number;
  readonly #lengthBytes: number;
  readonly #root: Stored | undefined;
  readonly #rootRows: number;
  readonly #pipeline: readonly Stage[] | undefined;

  private constructor(header: Cursor, filterBytes: number) {
    const { storage } = header;
    this.#storage = storage;
    this.#header = header;
    header.version(0);
    this.#idBytes = header.uint(2);
    this.#checksummed = (header.skip(2).uint(1) & CHECKSUMMED_BLOCKS) !== 0;
    const largestManaged = header.uint(4);
    this.#hugeTree = header.skip(storage.lengthBytes).optionalAddress();
    this.#width = header.skip(9 * storage.lengthBytes + storage.addressBytes).uint(2);
    this.#firstBlockBytes = header.length();
    const largestDirect = header.length();
    this.#offsetBytes = Math.ceil(header.uint(2) / 8);
    const address = header.skip(2).optionalAddress();
    this.#rootRows = header.uint(2);
    const filtered = filterBytes ? { length: header.length(), skipped: header.uint(4) } : undefined;
    this.#pipeline = filterBytes ? parsePipeline(header.part(filterBytes)) : undefined;
    this.#root = address === undefined ? undefined : { address, filtered };
    this.#directRows = log2(largestDirect) - log2(this.#firstBlockBytes) + 2;
    this.#lengthBytes = Math.min(Math.ceil(log2(largestDirect) / 8), bytesFor(largestManaged));
    const sizes = [this.#width, this.#firstBlockBytes, largestDirect];
    if (sizes.some((size) => size !== 2 ** log2(size)) || this.#directRows < 2 || this.#rootRows > 64)
      throw header.damaged("describes no possible heap");
  }

  static async open(storage: Storage, address: number): Promise<FractalHeap> {
    const what = "fractal heap header";
    const filterBytes = (await storage.read(what, address, 9)).signature("FRHP").skip(3).uint(2);
    const fixed = 22 + 12 * storage.lengthBytes + 3 * storage.addressBytes;
    const length = fixed + (filterBytes ? storage.lengthBytes + 4 + filterBytes : 0);
    return new FractalHeap(await storage.readChecked(what, "FRHP", address, length), filterBytes);
  }

  /** The object that an identifier names. */
  async object(id: Cursor, what: string): Promise<Cursor> {
    const first = id.uint(1);
    const kind = first >> 4;
    if (kind === MANAGED) return this.#managed(id.uint(this.#offsetBytes), id.uint(this.#lengthBytes), what);
    if (kind === HUGE) return this.#huge(id, what);
    if (kind !== TINY) throw id.damaged("has a heap identifier of an unknown kind");
    const length = this.#idBytes > MAX_SHORT_ID_BYTES ? (first & 15) * 256 + id.uint(1) : first & 15;
    return id.part(length + 1, what);
  }

  async #unfiltered(what: string, { address, filtered }: Stored, length: number): Promise<Cursor> {
    const storage = this.#storage;
    if (!filtered) return storage.read(what, address, length);
    if (length > MAX_UNFILTERED_BYTES) throw storage.damaged(`the ${what} claims ${length} bytes`, address);
    const stored = await storage.bytes(what, address, filtered.length);
    try {
      return new Cursor(
        storage,
        what,
        address,
        await unfilter(stored, this.#pipeline ?? [], filtered.skipped, length),
      );
    } catch (error) {
      throw error instanceof BadChunk
        ? storage.damaged(`the ${what} is damaged: ${error.message}`, address)
        : error;
    }
  }

  async #huge(id: Cursor, what: string): Promise<Cursor> {
    const { addressBytes, lengthBytes } = this.#storage;
    const pointerBytes = addressBytes + lengthBytes + (this.#pipeline ? 4 + lengthBytes : 0);
    let pointer: Cursor | undefined = id;
    if (this.#idBytes - 1 < pointerBytes) {
      const key = id.uint(Math.min(8, this.#idBytes - 1));
      const type = this.#pipeline ? FILTERED_HUGE_TREE : HUGE_TREE;
      const tree =
        this.#hugeTree === undefined ? undefined : await Btree.open(this.#storage, this.#hugeTree, [type]);
      pointer = await tree?.find((record) => key - record.skip(pointerBytes).length());
      if (!pointer) throw this.#header.damaged(`has no huge object ${key}`);
    }
    const address = pointer.address();
    const length = pointer.length();
    if (!this.#pipeline) return this.#unfiltered(what, { address }, length);
    return this.#unfiltered(
      what,
      { address, filtered: { length, skipped: pointer.uint(4) } },
      pointer.length(),
    );
  }

  async #managed(offset: number, length: number, what: string): Promise<Cursor> {
    let block = this.#root;
    let blockBytes = this.#firstBlockBytes;
    let within = offset;
    const rowZeroBytes = this.#width * this.#firstBlockBytes;
    // A child has fewer rows than its parent, so this ends.
    for (let rows = this.#rootRows; rows > 0 && block; ) {
      const row = within < rowZeroBytes ? 0 : log2(Math.floor(within / rowZeroBytes)) + 1;
      blockBytes = this.#firstBlockBytes * 2 ** Math.max(0, row - 1);
      const column = Math.floor(within / blockBytes) % this.#width;
      block = (await this.#indirectBlock(block.address, rows))[row * this.#width + column];
      within %= blockBytes;
      rows = row < this.#directRows ? 0 : row - log2(this.#width);
    }
    if (!block) throw this.#header.damaged(`has no block for its offset ${offset}`);
    const { start, data, what: kind } = await this.#directBlock(block, blockBytes);
    return new Cursor(this.#storage, kind, start, data).skip(within).part(length, what);
  }

  #indirectBlock(address: number, rows: number): Promise<(Stored | undefined)[]> {
    const storage = this.#storage;
    const prefixBytes = 5 + storage.addressBytes + this.#offsetBytes;
    const filtered = this.#pipeline ? Math.min(rows, this.#directRows) * this.#width : 0;
    const length =
      prefixBytes + rows * this.#width * storage.addressBytes + filtered * (storage.lengthBytes + 4);
    return storage.cached(`indirect ${this.#header.start} ${address} ${rows}`, 4 * length, async () => {
      const block = (await storage.readChecked("fractal heap block", "FHIB", address, length)).skip(
        prefixBytes - 4,
      );
      return Array.from({ length: rows * this.#width }, (_, index) => {
        const child = block.optionalAddress();
        const how = index < filtered ? { length: block.length(), skipped: block.uint(4) } : undefined;
        return child === undefined ? undefined : { address: child, filtered: how };
      });
    });
  }

  #directBlock(stored: Stored, length: number): Promise<Cursor> {
    return this.#storage.cached(
      `direct ${this.#header.start} ${stored.address} ${length}`,
      length,
      async () => {
        const block = (await this.#unfiltered("fractal heap block", stored, length)).signature("FHDB");
        if (!this.#checksummed) return block;
        // Unlike the others, this checksum is at the start, and covers the whole block with itself as zero.
        const { at } = block.skip(1 + this.#storage.addressBytes + this.#offsetBytes);
        return block.skip(CHECKSUM_BYTES).checksum(at, new Uint8Array(block.data).fill(0, at, block.at));
      },
    );
  }
}
