import { BATCH_BYTES, type Batch, type ByteSource, readUpTo, viewOf } from "@sciconv/model/internal";
import { isDatamap } from "../wire/header.ts";

/** The part read ahead starts this far back, so that it has all of the record that the window's end cuts. */
const OVERLAP_BYTES = 1 << 17;

interface Part {
  readonly offset: number;
  readonly bytes: Uint8Array;
  /** All the memory that `bytes` is the start of. */
  readonly room: Uint8Array;
  readonly ready: Promise<void>;
}

/** A part of a file in memory. The next is read while this one is looked at. */
export class Window {
  offset = 0;
  bytes: Uint8Array = new Uint8Array(0);
  view = viewOf(this.bytes);
  #room: Uint8Array | undefined;
  #ahead: Part | undefined;

  constructor(
    readonly source: ByteSource,
    /** Gives the memory, and the signal. */
    readonly batch: Batch,
  ) {}

  /** Whether it holds that range, as far as the file does. */
  holds(offset: number, length: number, part: Pick<Part, "offset" | "bytes"> = this): boolean {
    return (
      offset >= part.offset && Math.min(offset + length, this.source.size) <= part.offset + part.bytes.length
    );
  }

  async cover(offset: number, length: number): Promise<void> {
    if (this.holds(offset, length)) return;
    this.batch.signal?.throwIfAborted();
    await this.settle();
    const ahead = this.#ahead;
    const part = ahead && this.holds(offset, length, ahead) ? ahead : this.#read(offset, length, ahead?.room);
    await part.ready;
    const end = part.offset + part.bytes.length;
    this.#ahead = end < this.source.size ? this.#read(end - OVERLAP_BYTES, 0, this.#room) : undefined;
    this.#room = part.room;
    this.offset = part.offset;
    this.bytes = part.bytes;
    this.view = viewOf(part.bytes);
  }

  /** Waits until nothing is being read. A failure counts only if those bytes are asked for. */
  async settle(): Promise<void> {
    await this.#ahead?.ready.catch(() => {});
  }

  /** Whether a record seems to start at `offset`, or the file ends there. */
  async isBoundary(offset: number): Promise<boolean> {
    if (offset >= this.source.size) return offset === this.source.size;
    if (this.holds(offset, 4)) return isDatamap(this.bytes.subarray(offset - this.offset));
    return isDatamap(await readUpTo(this.source, offset, 4, this.batch.signal));
  }

  #read(offset: number, length: number, spare: Uint8Array | undefined): Part {
    const size = Math.min(Math.max(length, BATCH_BYTES), this.source.size - offset);
    const room = spare && spare.length >= size ? spare : this.batch.allocate(size);
    const bytes = room.subarray(0, size);
    const ready = this.source.read(offset, bytes, this.batch.signal);
    ready.catch(() => {});
    return { offset, bytes, room, ready };
  }
}
