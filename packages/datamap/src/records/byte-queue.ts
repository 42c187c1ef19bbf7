import { StreamReader } from "@sciconv/model/internal";

/** Bytes in pieces of any size: a Node stream or socket, a web stream, a generator or an array. */
export type ByteStream = AsyncIterable<Uint8Array> | Iterable<Uint8Array> | ReadableStream<Uint8Array>;

/** Hands out a stream's bytes in the sizes asked for. It grows with what arrives, not with what is asked. */
export class ByteQueue {
  /** Bytes taken so far. */
  position = 0;
  #buffer = new Uint8Array(0);
  #start = 0;
  #end = 0;
  readonly #pieces: StreamReader;
  readonly #signal: AbortSignal | undefined;

  constructor(stream: ByteStream, signal: AbortSignal | undefined) {
    this.#pieces = new StreamReader(stream);
    this.#signal = signal;
  }

  /** The next `length` bytes, or all that are left. They are valid until the next call. */
  async peek(length: number): Promise<Uint8Array> {
    this.#signal?.throwIfAborted();
    while (this.#end - this.#start < length) {
      const piece = await this.#pieces.next(this.#signal);
      if (!piece) break;
      this.#append(piece);
    }
    return this.#buffer.subarray(this.#start, Math.min(this.#end, this.#start + length));
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.#start += bytes.length;
    this.position += bytes.length;
    return bytes;
  }

  close(): void {
    this.#pieces.close();
  }

  #append(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const held = this.#buffer.subarray(this.#start, this.#end);
      const wanted = held.length + bytes.length;
      if (wanted > this.#buffer.length) this.#buffer = new Uint8Array(wanted + held.length);
      this.#buffer.set(held);
      this.#start = 0;
      this.#end = held.length;
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }
}
