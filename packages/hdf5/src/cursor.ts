import { type DamagedInputError, decodeLatin1, decodeText, viewOf } from "@sciconv/model/internal";
import { lookup3 } from "./lookup3.ts";
import type { Storage } from "./storage.ts";

export const CHECKSUM_BYTES = 4;

/** Bytes needed for numbers up to `most`. The format sizes many fields this way. */
export function bytesFor(most: number): number {
  return Math.floor(log2(most) / 8) + 1;
}

/** Rounded down, and 0 for 0. */
export function log2(value: number): number {
  return value < 2 ** 32 ? Math.max(0, 31 - Math.clz32(value)) : 32 + log2(Math.floor(value / 2 ** 32));
}

export function roundUp8(length: number): number {
  return Math.ceil(length / 8) * 8;
}

/** Reads the little-endian fields of one structure, and never beyond it. */
export class Cursor {
  readonly storage: Storage;
  /** The structure, as errors call it. */
  readonly what: string;
  /** The address of `data`. */
  readonly start: number;
  readonly data: Uint8Array;
  at = 0;

  constructor(storage: Storage, what: string, start: number, data: Uint8Array) {
    this.storage = storage;
    this.what = what;
    this.start = start;
    this.data = data;
  }

  get left(): number {
    return this.data.length - this.at;
  }

  /** `fault` goes on from "the B-tree node". */
  damaged(fault: string): DamagedInputError {
    return this.storage.damaged(`the ${this.what} ${fault}`, this.start);
  }

  skip(length: number): this {
    if (!(length >= 0 && length <= this.left)) throw this.damaged("is shorter than its fields need");
    this.at += length;
    return this;
  }

  bytes(length: number): Uint8Array {
    return this.data.subarray(this.at, this.skip(length).at);
  }

  /** The next bytes, as a structure of their own. */
  part(length: number, what: string = this.what): Cursor {
    return new Cursor(this.storage, what, this.start + this.at, this.bytes(length));
  }

  /** Exact up to 2^53, which is beyond any file. */
  uint(size: number): number {
    const first = this.at;
    let value = 0;
    for (let at = this.skip(size).at - 1; at >= first; at--) value = value * 256 + this.data[at];
    return value;
  }

  uints(count: number, size: number): number[] {
    const all = this.part(count * size);
    return Array.from({ length: count }, () => all.uint(size));
  }

  /** Undefined if every bit is set, which is how the format says "none" and "unlimited". */
  optional(size: number): number | undefined {
    const value = this.uint(size);
    for (let at = this.at - size; at < this.at; at++) if (this.data[at] !== 255) return value;
    return undefined;
  }

  length(): number {
    return this.uint(this.storage.lengthBytes);
  }

  optionalAddress(): number | undefined {
    return this.optional(this.storage.addressBytes);
  }

  address(): number {
    const address = this.optionalAddress();
    if (address === undefined) throw this.damaged("lacks an address that it needs");
    return address;
  }

  /** Text that ends in a NUL, perhaps padded to a multiple of 8 bytes. */
  name(padded = false): string {
    const length = this.data.indexOf(0, this.at) - this.at;
    if (length < 0) throw this.damaged("has a name with no end");
    return decodeText(this.bytes(padded ? roundUp8(length + 1) : length + 1).subarray(0, length));
  }

  signature(expected: string): this {
    if (decodeLatin1(this.bytes(expected.length)) !== expected)
      throw this.damaged(`does not start with its signature, ${expected}`);
    return this;
  }

  version(lowest: number, highest: number = lowest): number {
    const version = this.uint(1);
    if (version < lowest || version > highest) throw this.damaged(`has the unknown version ${version}`);
    return version;
  }

  /** Checks the checksum that follows the first `length` bytes: by default, all that has been read. */
  verify(length: number = this.at): this {
    if (length < 0 || length + CHECKSUM_BYTES > this.data.length)
      throw this.damaged("has no room for its checksum");
    return this.checksum(length, this.data.subarray(0, length));
  }

  /** Checks that the checksum at `at` is that of `covered`. The fuzzer replaces this, to mend them instead. */
  checksum(at: number, covered: Uint8Array): this {
    if (viewOf(this.data).getUint32(at, true) !== lookup3(covered))
      throw this.damaged("has a wrong checksum");
    return this;
  }
}
