import { type ByteSource, DamagedInputError, peekBits, viewOf } from "@sciconv/model/internal";

/** More than a block needs: 900,001 codes of 20 bits, 32,767 selectors and six tables. */
const MAX_BLOCK_BYTES = 2_400_000;
const WINDOW_BYTES = 2 * MAX_BLOCK_BYTES;
/** Lets a group of 50 codes be read with one check of the bounds, after it. */
const SLACK_BYTES = 256;

/** Reads bits, high ones first, from a window that holds a whole block, so that decoding one never waits. */
export class BitReader {
  readonly view: DataView;
  /** In bits from the start of the window. */
  position = 0;
  readonly #source: ByteSource;
  readonly #window: Uint8Array;
  #start = 0;
  #length = 0;

  constructor(source: ByteSource) {
    this.#source = source;
    this.#window = new Uint8Array(Math.min(source.size, WINDOW_BYTES) + SLACK_BYTES);
    this.view = viewOf(this.#window);
  }

  get file(): string {
    return this.#source.name;
  }

  /** The byte of the file that holds the next bit. */
  get offset(): number {
    return this.#start + (this.position >>> 3);
  }

  get #unloaded(): number {
    return this.#source.size - this.#start - this.#length;
  }

  /** Brings the next block, or the rest of the file, into the window. */
  async load(signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const used = this.position >>> 3;
    const kept = this.#length - used;
    if (kept >= MAX_BLOCK_BYTES || this.#unloaded === 0) return;
    const length = Math.min(WINDOW_BYTES, kept + this.#unloaded);
    this.#window.copyWithin(0, used, this.#length);
    this.#start += used;
    this.#length = length;
    this.position &= 7;
    await this.#source.read(this.#start + kept, this.#window.subarray(kept, length), signal);
  }

  /** At most 24 bits. */
  read(count: number): number {
    const value = peekBits(this.view, this.position) >>> (32 - count);
    this.moveTo(this.position + count);
    return value;
  }

  readInt32(): number {
    return (this.read(16) << 16) | this.read(16);
  }

  moveTo(position: number): void {
    this.position = position;
    if (position <= this.#length * 8) return;
    if (this.#unloaded > 0) throw this.damaged("a block is too long");
    throw this.#error("the bzip2 stream is cut short", this.#source.size);
  }

  skipToByte(): void {
    this.position = (this.position + 7) & ~7;
  }

  damaged(cause: string, offset: number = this.offset): DamagedInputError {
    return this.#error(`the bzip2 stream is damaged: ${cause}`, offset);
  }

  #error(reason: string, offset: number): DamagedInputError {
    return new DamagedInputError(reason, { file: this.file, offset, hint: "Download or copy it again." });
  }
}
