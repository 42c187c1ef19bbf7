// Writes past the page cache, with O_DIRECT. That takes only whole pages, from memory that starts on a page. So bytes
// are copied to slots of such memory, and what fills no page is held back until the next write completes it.
import { constants } from "node:fs";
import { type FileHandle, open, statfs } from "node:fs/promises";
import { returnSlab, takeSlab } from "@sciconv/kernels";
import { writeFully } from "../node-calls.ts";

const PAGE_BYTES = 4 << 10;
const SLOT_BYTES = 512 << 10;
const SLOTS = { first: 4, most: 24 };
/** Only a write that ends so soon adds a slot, so that little is ever queued for a slow disk. */
const QUICK_MILLISECONDS = 2;
/** Every uncached write waits for the disk, which a shorter one does not repay. */
export const LEAST_BYTES = 64 << 10;
const MOST_HELD = { pieces: 512, bytes: 4 << 20 };
/** File systems differ in how cached and uncached writes mix, so only the one that was tested is trusted. */
const EXT4 = 0xef53;
const NOTHING = new Uint8Array(0);

interface Piece {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** Each call must have settled before the next. The file has the bytes, or a failure is told, by `close` at the latest. */
export class UncachedWriter {
  /** Set once a write has failed or fallen short. It is then time to `close`, which makes up for it or throws. */
  refused = false;
  readonly #handle: FileHandle;
  readonly #cached: FileHandle;
  readonly #slab: Uint8Array;
  readonly #free: Uint8Array[] = [];
  #slots = 0;
  /** No two of the pieces that are on their way or held back overlap, so their order does not matter. */
  readonly #sent = new Map<Piece, Promise<void>>();
  readonly #heldByEnd = new Map<number, Piece>();
  #heldBytes = 0;
  #failure: unknown;

  private constructor(handle: FileHandle, cached: FileHandle, slab: Uint8Array) {
    this.#handle = handle;
    this.#cached = cached;
    this.#slab = slab;
    while (this.#slots < SLOTS.first) this.#addSlot();
  }

  /** Undefined where it cannot be done. Nothing else may use the file until `close`. */
  static async open(cached: FileHandle): Promise<UncachedWriter | undefined> {
    if (process.platform !== "linux") return undefined;
    // Unlike the file's name, this cannot have come to mean another file.
    const path = `/proc/self/fd/${cached.fd}`;
    let handle: FileHandle;
    try {
      if ((await statfs(path)).type !== EXT4) return undefined;
      handle = await open(path, constants.O_WRONLY | constants.O_DIRECT);
    } catch {
      return undefined;
    }
    // WebAssembly's memory is the only kind in Node that starts on a page.
    const slab = takeSlab();
    if (slab) return new UncachedWriter(handle, cached, slab);
    await handle.close();
    return undefined;
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    if (this.#isFull() || this.#overlaps(offset, offset + bytes.length)) await this.#flush();
    if (bytes.length < LEAST_BYTES) return this.#hold(offset, bytes);
    let lead = this.#takeLead(offset);
    let done = lead.length > 0 ? 0 : (PAGE_BYTES - (offset % PAGE_BYTES)) % PAGE_BYTES;
    this.#hold(offset, bytes.subarray(0, done));
    const end = bytes.length - ((offset + bytes.length) % PAGE_BYTES);
    for (; done < end; lead = NOTHING) {
      while (this.#free.length === 0) await Promise.race(this.#sent.values());
      const slot = this.#free.pop() as Uint8Array;
      const part = bytes.subarray(done, Math.min(end, done + SLOT_BYTES - lead.length));
      slot.set(lead);
      slot.set(part, lead.length);
      const piece = {
        offset: offset + done - lead.length,
        bytes: slot.subarray(0, lead.length + part.length),
      };
      this.#sent.set(piece, this.#send(piece, slot));
      done += part.length;
    }
    this.#hold(offset + end, bytes.subarray(end));
  }

  async close(): Promise<void> {
    try {
      await this.#flush();
    } finally {
      returnSlab(this.#slab, true);
      await this.#handle.close();
    }
  }

  #addSlot(): void {
    const start = SLOT_BYTES * this.#slots++;
    this.#free.unshift(this.#slab.subarray(start, start + SLOT_BYTES));
  }

  #isFull(): boolean {
    return this.#heldByEnd.size >= MOST_HELD.pieces || this.#heldBytes >= MOST_HELD.bytes;
  }

  #overlaps(start: number, end: number): boolean {
    for (const pieces of [this.#sent.keys(), this.#heldByEnd.values()])
      for (const { offset, bytes } of pieces) if (offset < end && start < offset + bytes.length) return true;
    return false;
  }

  #hold(offset: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    // Not `slice`, which on a Buffer makes no copy.
    this.#heldByEnd.set(offset + bytes.length, { offset, bytes: new Uint8Array(bytes) });
    this.#heldBytes += bytes.length;
  }

  /** The start of the page that `offset` lies in, if just that is held. */
  #takeLead(offset: number): Uint8Array {
    const bytes = this.#heldByEnd.get(offset)?.bytes;
    if (bytes?.length !== offset % PAGE_BYTES) return NOTHING;
    this.#heldByEnd.delete(offset);
    this.#heldBytes -= bytes.length;
    return bytes;
  }

  /** It never rejects, since nobody may be waiting for it. */
  async #send(piece: Piece, slot: Uint8Array): Promise<void> {
    const { offset, bytes } = piece;
    const start = performance.now();
    const written = await this.#handle.write(bytes, 0, bytes.length, offset).then(
      ({ bytesWritten }) => bytesWritten,
      (error: NodeJS.ErrnoException) => {
        // EINVAL only says that this disk wants another alignment.
        if (error.code !== "EINVAL") this.#failure ??= error;
        return 0;
      },
    );
    if (written < bytes.length) {
      this.refused = true;
      this.#hold(offset, bytes);
    }
    this.#sent.delete(piece);
    this.#free.push(slot);
    if (this.#slots < SLOTS.most && performance.now() - start < QUICK_MILLISECONDS) this.#addSlot();
  }

  async #flush(): Promise<void> {
    await Promise.all(this.#sent.values());
    if (this.#failure) throw this.#failure;
    // Only now, as the cache could keep stale bytes if the two kinds of write ran at once.
    const held = [...this.#heldByEnd.values()];
    this.#heldByEnd.clear();
    this.#heldBytes = 0;
    await Promise.all(held.map(({ offset, bytes }) => writeFully(this.#cached, offset, bytes)));
  }
}
