import type { ByteSink } from "./sink.ts";

const [FIRST_BUFFER_BYTES, FULL_BUFFER_BYTES] = [1 << 12, 1 << 20];

/** Collects small writes that follow each other. Each call must have settled before the next. */
export class Appender {
  /** How many bytes have been added. */
  position = 0;
  #buffer = new Uint8Array(0);
  #pending = 0;
  readonly #sink: ByteSink;
  readonly #offset: number;

  constructor(sink: ByteSink, offset: number) {
    this.#sink = sink;
    this.#offset = offset;
  }

  async add(bytes: Uint8Array): Promise<void> {
    if (this.#pending + bytes.length > this.#buffer.length) {
      await this.flush();
      // It grows with use, since a file may have thousands of these.
      if (this.#buffer.length < FULL_BUFFER_BYTES)
        this.#buffer = new Uint8Array(Math.max(FIRST_BUFFER_BYTES, 4 * this.#buffer.length));
    }
    if (2 * bytes.length > this.#buffer.length && this.#pending === 0) {
      await this.#sink.write(this.#offset + this.position, bytes);
    } else {
      this.#buffer.set(bytes, this.#pending);
      this.#pending += bytes.length;
    }
    this.position += bytes.length;
  }

  async flush(): Promise<void> {
    const bytes = this.#buffer.subarray(0, this.#pending);
    this.#pending = 0;
    if (bytes.length > 0) await this.#sink.write(this.#offset + this.position - bytes.length, bytes);
  }
}
