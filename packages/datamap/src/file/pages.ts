// Runs of records in memory. All the columns share them, so each is read once.
import { createSlab } from "@sciconv/kernels";
import { type ByteSource, IoError, lastAtMost, viewOf } from "@sciconv/model/internal";
import { IDENTIFIER } from "../wire/header.ts";
import type { Catalog } from "./catalog.ts";

/** Every column sweeps through a page, so it should stay in the processor's cache. */
const PAGE_BYTES = 1 << 19;
const CACHE_LINE_BYTES = 64;
/** Enough for columns that keep pace with each other. Few buffers stay in the cache. */
const FEW_BYTES = 2 << 20;
/** Enough for all the steps of a scan that are in flight. */
const KEPT_BYTES = 8 << 20;
/** A smaller file does not repay the kernels. */
const LARGE_FILE_BYTES = 4 << 20;

/** Room that serves all the pages in turn. It lies in their memory. */
interface Workspace {
  /** Takes as many bytes as a page, so it has several numbers for each record. */
  readonly numbers: Int32Array;
  /** As long as a page. */
  readonly bytes: Uint8Array;
}

export interface Page {
  readonly firstRow: number;
  readonly bytes: Uint8Array;
  /** Set if the kernels can reach the page. */
  readonly workspace: Workspace | undefined;
  /** For each row: where its record starts, and the number of its form. */
  readonly starts: Int32Array;
  readonly formIds: Uint32Array;
  /** Kept only so that the compiler does not drop `touch`. */
  readonly touched: number;
}

interface Entry {
  readonly buffer: Uint8Array;
  readonly page: Promise<Page>;
  users: number;
}

export class Pages {
  readonly #source: ByteSource;
  readonly #catalog: Catalog;
  /** Each page's first row, and then the number of rows. */
  readonly #firstRows: number[] = [];
  /** Oldest first. */
  readonly #entries = new Map<number, Entry>();
  #heldBytes = 0;
  #allowedBytes = FEW_BYTES;
  #lastForgotten = -1;
  /** Buffers of the usual size that no page is in. */
  #vacant: Uint8Array[] | undefined;
  #workspace: Workspace | undefined;

  constructor(source: ByteSource, catalog: Catalog) {
    this.#source = source;
    this.#catalog = catalog;
    const { offsets, sizes, rows } = catalog;
    for (let row = 0, limit = 0; row < rows; row++) {
      if (offsets[row] + sizes[row] <= limit) continue;
      this.#firstRows.push(row);
      limit = offsets[row] + PAGE_BYTES;
    }
    this.#firstRows.push(rows);
  }

  /** Shows `use` the rows from `first` up to `end`, a page at a time. A page lasts only for the call. */
  async visit(
    first: number,
    end: number,
    signal: AbortSignal | undefined,
    use: (page: Page, first: number, end: number) => void,
  ): Promise<void> {
    for (let row = first, index = lastAtMost(this.#firstRows, first); row < end; index++) {
      signal?.throwIfAborted();
      const next = Math.min(end, this.#firstRows[index + 1]);
      const entry = this.#entries.get(index) ?? this.#begin(index);
      entry.users++;
      try {
        use(await entry.page, row, next);
      } finally {
        entry.users--;
      }
      row = next;
    }
  }

  #forget(index: number, { buffer }: Entry): void {
    this.#entries.delete(index);
    this.#lastForgotten = index;
    this.#heldBytes -= buffer.length;
    if (buffer.length === PAGE_BYTES) this.#vacant?.push(buffer);
  }

  /** Cuts a slab into the workspace and the buffers of pages. */
  #carve(): Uint8Array[] {
    const slab = this.#source.size >= LARGE_FILE_BYTES ? createSlab(KEPT_BYTES + 4 * PAGE_BYTES) : undefined;
    if (!slab) return [];
    const [first, ...buffers] = Array.from({ length: slab.length / PAGE_BYTES }, (_, index) =>
      slab.subarray(index * PAGE_BYTES, (index + 1) * PAGE_BYTES),
    );
    this.#workspace = { numbers: new Int32Array(first.buffer, 0, PAGE_BYTES / 4), bytes: buffers[0] };
    return buffers.slice(1);
  }

  #begin(index: number): Entry {
    const { offsets, sizes } = this.#catalog;
    const [first, end] = this.#firstRows.slice(index, index + 2);
    const length = offsets[end - 1] + sizes[end - 1] - offsets[first];
    this.#vacant ??= this.#carve();
    const behind = (this.#lastForgotten - index) * PAGE_BYTES;
    if (behind >= 0 && behind < KEPT_BYTES) this.#allowedBytes = KEPT_BYTES;
    for (const [key, old] of this.#entries) {
      if (this.#heldBytes + length <= this.#allowedBytes) break;
      if (old.users === 0) this.#forget(key, old);
    }
    const buffer =
      (length <= PAGE_BYTES ? this.#vacant.pop() : undefined) ??
      new Uint8Array(Math.max(length, Math.min(PAGE_BYTES, this.#source.size)));
    const entry = { buffer, users: 0, page: this.#load(first, end, buffer.subarray(0, length)) };
    entry.page.catch(() => this.#forget(index, entry));
    this.#entries.set(index, entry);
    this.#heldBytes += buffer.length;
    return entry;
  }

  async #load(firstRow: number, end: number, bytes: Uint8Array): Promise<Page> {
    const { offsets, formIds } = this.#catalog;
    await this.#source.read(offsets[firstRow], bytes);
    return {
      firstRow,
      bytes,
      workspace: this.#workspace?.bytes.buffer === bytes.buffer ? this.#workspace : undefined,
      touched: touch(bytes),
      starts: this.#locate(firstRow, end, viewOf(bytes)),
      formIds: formIds.subarray(firstRow, end),
    };
  }

  #locate(firstRow: number, end: number, view: DataView): Int32Array {
    const { offsets, sizes } = this.#catalog;
    const starts = new Int32Array(end - firstRow);
    for (let row = firstRow; row < end; row++) {
      const start = offsets[row] - offsets[firstRow];
      if (view.getInt32(start, true) !== IDENTIFIER || view.getInt32(start + 4, true) !== sizes[row])
        throw new IoError("the file changed while it was being read", {
          file: this.#source.name,
          offset: offsets[row],
        });
      starts[row - firstRow] = start;
    }
    return starts;
  }
}

/** Brings bytes into the cache in order, which is several times quicker than in the strides of a column. */
function touch(bytes: Uint8Array): number {
  let bits = 0;
  for (let at = 0; at < bytes.length; at += CACHE_LINE_BYTES) bits |= bytes[at];
  return bits;
}
