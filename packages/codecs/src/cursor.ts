import { viewOf } from "@sciconv/model/internal";
import { endsEarly } from "./bounds.ts";

/** Reads the sizes and blocks of a compressed piece in turn, and never past its end. */
export class BlockCursor {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #littleEndian: boolean;
  position = 0;

  constructor(bytes: Uint8Array, order: "big" | "little") {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#littleEndian = order === "little";
  }

  uint32(): number {
    return this.#view.getUint32(this.#advance(4), this.#littleEndian);
  }

  /** Rounded above 2^53, which no valid size reaches. */
  uint64(): number {
    return Number(this.#view.getBigUint64(this.#advance(8), this.#littleEndian));
  }

  take(length: number): Uint8Array {
    return this.#bytes.subarray(this.#advance(length), this.position);
  }

  /** The bytes that follow their own 32-bit length. */
  block(): Uint8Array {
    return this.take(this.uint32());
  }

  #advance(length: number): number {
    const start = this.position;
    if (start + length > this.#bytes.length) throw endsEarly();
    this.position += length;
    return start;
  }
}
