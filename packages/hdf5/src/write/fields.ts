import { encodeUtf8 } from "@sciconv/model/internal";

/** Puts a structure together from little-endian fields. */
export class Fields {
  readonly #bytes: number[] = [];

  /** Infinity sets every bit, which is how the format says "none" and "unlimited". */
  uint(size: number, ...values: readonly number[]): this {
    for (const value of values) {
      for (let byte = 0; byte < size; byte++)
        this.#bytes.push(value === Infinity ? 255 : Math.floor(value / 256 ** byte) % 256);
    }
    return this;
  }

  bytes(bytes: Uint8Array): this {
    for (const byte of bytes) this.#bytes.push(byte);
    return this;
  }

  name(text: string): this {
    return this.bytes(encodeUtf8(text)).uint(1, 0);
  }

  done(): Uint8Array {
    return Uint8Array.from(this.#bytes);
  }
}
