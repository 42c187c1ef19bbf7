// The bytes of one compressed field, and where its blocks are in them.
import {
  type Batch,
  type ByteOrder,
  type ByteSource,
  cutShort,
  DamagedInputError,
  decodeNumbers,
  type ErrorDetails,
  encodeNumbers,
  readBytes,
  readUpTo,
  sameBytes,
  UnsupportedError,
} from "@sciconv/model/internal";
import type { FieldHeader } from "../headers/layouts.ts";
import {
  BLOCK_HEADER_BYTES,
  type BlockHeader,
  decodeBlock,
  decodeBlockHeader,
  FLAG_64,
  LONGEST_BLOCK_HEADER,
  MAX_EXPANSION,
} from "./block.ts";

export interface LocatedBlock extends BlockHeader {
  /** Of its header, in the file. */
  readonly offset: number;
}

/** The two arrays ahead of the planes. */
interface PlaneIndex {
  /** Where the first plane starts, and the offsets count from. */
  readonly base: number;
  /** Py-ART writes the arrays little-endian, so there is a reading for each byte order that makes sense. */
  readonly readings: readonly {
    readonly order: ByteOrder;
    readonly offsets: number[];
    readonly sizes: number[];
  }[];
}

export class FieldBuffer {
  readonly source: ByteSource;
  readonly header: FieldHeader;
  readonly place: string;
  readonly #end: number;
  #index: PlaneIndex | undefined;
  /** The offsets of the planes that have been reached by stepping from block to block. */
  readonly #walked: number[] = [];

  constructor(source: ByteSource, header: FieldHeader, name: string) {
    this.source = source;
    this.header = header;
    this.place = `field ${name}`;
    this.#end = header.field_data_offset + header.volume_size;
  }

  where(level?: number, offset?: number): ErrorDetails {
    const place = level === undefined ? this.place : `${this.place}, level ${level}`;
    return { file: this.source.name, place, offset };
  }

  #require(end: number, level: number | undefined): void {
    if (end > this.#end) {
      const reason = `its data runs to byte ${end}, but volume_size ends it at ${this.#end}`;
      throw new DamagedInputError(reason, this.where(level));
    }
    if (end > this.source.size) throw cutShort(this.#end, this.source.size, this.where(level));
  }

  async blockAt(offset: number, signal?: AbortSignal): Promise<LocatedBlock | undefined> {
    const length = Math.max(0, Math.min(LONGEST_BLOCK_HEADER, this.#end - offset));
    const block = decodeBlockHeader(await readUpTo(this.source, offset, length, signal));
    return block && { ...block, offset };
  }

  async index(signal?: AbortSignal): Promise<PlaneIndex> {
    this.#index ??= await this.#readIndex(signal);
    return this.#index;
  }

  async #readIndex(signal?: AbortSignal): Promise<PlaneIndex> {
    const { field_data_offset: start, nz } = this.header;
    const flag = encodeNumbers("uint32", [FLAG_64, FLAG_64], "big");
    const wide = sameBytes(await readUpTo(this.source, start, flag.length, signal), flag);
    const first = wide ? start + flag.length : start;
    const base = first + nz * (wide ? 16 : 8);
    this.#require(base, undefined);
    const bytes = await readBytes(this.source, first, base - first, signal);
    const readings = (["big", "little"] as const).flatMap((order) => {
      const numbers = Array.from<number | bigint, number>(
        decodeNumbers(wide ? "uint64" : "uint32", bytes, order),
        Number,
      );
      const offsets = numbers.slice(0, nz);
      const sane =
        offsets.includes(0) && new Set(offsets).size === nz && offsets.every((at) => base + at < this.#end);
      return sane ? { order, offsets, sizes: numbers.slice(nz) } : [];
    });
    return { base, readings };
  }

  /** Finds a plane through the index, or failing that by stepping over the planes before it. */
  async locate(level: number, signal?: AbortSignal): Promise<LocatedBlock> {
    const { base, readings } = await this.index(signal);
    for (const { offsets } of readings) {
      const block = await this.blockAt(base + offsets[level], signal);
      if (block) return block;
    }
    this.#walked[0] = base;
    for (let reached = Math.min(level, this.#walked.length - 1); ; reached++) {
      const offset = this.#walked[reached];
      const block = await this.blockAt(offset, signal);
      if (!block) throw await this.unrecognised(offset, reached, signal);
      if (block.totalBytes < block.headerBytes + block.codedBytes) {
        const reason = `its block is said to take ${block.totalBytes} bytes, fewer than it holds`;
        throw new DamagedInputError(reason, this.where(reached, offset));
      }
      if (reached === level) return block;
      this.#walked[reached + 1] = offset + block.totalBytes;
    }
  }

  async unrecognised(
    offset: number,
    level: number | undefined,
    signal?: AbortSignal,
  ): Promise<DamagedInputError> {
    this.#require(offset + BLOCK_HEADER_BYTES, level);
    const [marker] = decodeNumbers("uint32", await readBytes(this.source, offset, 4, signal), "big");
    const reason = `the marker 0x${marker.toString(16).padStart(8, "0")} is not that of any compression method`;
    return new DamagedInputError(reason, this.where(level, offset));
  }

  /** Throws unless the block can hold `plainBytes` and be decoded, so that nothing is allocated on its word alone. */
  check(block: LocatedBlock, plainBytes: number, level?: number): void {
    const where = this.where(level, block.offset);
    if (block.codec === "lzo")
      throw new UnsupportedError("it is compressed with LZO, which sciconv cannot read", where);
    if (block.plainBytes !== plainBytes)
      throw new DamagedInputError(
        `its block holds ${block.plainBytes} bytes, but the grid needs ${plainBytes}`,
        where,
      );
    if (plainBytes > block.codedBytes * MAX_EXPANSION[block.codec])
      throw new DamagedInputError(`its block of ${block.codedBytes} bytes cannot hold ${plainBytes}`, where);
    this.#require(block.offset + block.headerBytes + block.codedBytes, level);
  }

  undecodable(block: LocatedBlock, cause: unknown, level?: number): DamagedInputError {
    const reason = `its ${block.codec} data is damaged (${(cause as Error).message})`;
    return new DamagedInputError(reason, { ...this.where(level, block.offset), cause });
  }

  async plane(level: number, plainBytes: number, batch: Batch): Promise<Uint8Array> {
    const { signal } = batch;
    const block = await this.locate(level, signal);
    this.check(block, plainBytes, level);
    const coded = await readBytes(this.source, block.offset + block.headerBytes, block.codedBytes, signal);
    return decodeBlock(block, coded, batch).catch((cause: unknown) => {
      throw this.undecodable(block, cause, level);
    });
  }
}
