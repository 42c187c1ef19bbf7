/** The fields that nbit and scale-offset pack end to end, high bits first. */
export class PackedBits {
  readonly #bytes: Uint8Array;
  #next = 0;
  /** Its lowest `#held` bits are read but not yet used. */
  #word = 0;
  #held = 0;

  /** The bytes must be just enough for `total` bits, which is all that may be read. */
  constructor(bytes: Uint8Array, total: number) {
    checkPackedLength(bytes, total);
    this.#bytes = bytes;
  }

  /** At most 32 bits, as an unsigned number. */
  read(count: number): number {
    return count > 24 ? this.#readShort(count - 16) * 0x10000 + this.#readShort(16) : this.#readShort(count);
  }

  #readShort(count: number): number {
    let word = this.#word;
    let held = this.#held;
    for (; held < count; held += 8) word = (word << 8) | this.#bytes[this.#next++];
    this.#word = word;
    this.#held = held - count;
    return (word >>> (held - count)) & ((1 << count) - 1);
  }
}

/** The library adds a byte when the bits end on a boundary. */
export function checkPackedLength(bytes: Uint8Array, bits: number): void {
  const needed = Math.ceil(bits / 8);
  if (bytes.length < needed || bytes.length > needed + 1)
    throw new Error(`its values take ${needed} bytes, but ${bytes.length} are stored`);
}
