import { UnsupportedError } from "@sciconv/model/internal";
import type { BitReader } from "./bit-reader.ts";
import { Unsorter } from "./burrows-wheeler.ts";
import { blockCrc } from "./crc.ts";
import { expandRuns } from "./runs.ts";
import { SymbolReader } from "./symbols.ts";

/** A stream's level, 1 to 9, is the size of its blocks in these units, before runs are expanded. */
const LEVEL_BYTES = 100_000;
const MAX_LEVEL = 9;
const CHUNK_BYTES = 1 << 20;
const MIN_CHUNK_BYTES = 1 << 10;

/** Decodes one block after another in the same buffers. */
export class BlockDecoder {
  readonly #bits: BitReader;
  readonly #symbols: SymbolReader;
  readonly #column: Uint8Array;
  readonly #unsorter: Unsorter;
  readonly #chunk: Uint8Array;

  /** The buffers suit blocks that expand to at most `maxLength` bytes. A run of four is stored as five. */
  constructor(bits: BitReader, maxLength: number) {
    const capacity = Math.min(MAX_LEVEL * LEVEL_BYTES, Math.ceil(1.25 * maxLength));
    this.#column = new Uint8Array(capacity);
    this.#unsorter = new Unsorter(capacity);
    this.#chunk = new Uint8Array(Math.min(CHUNK_BYTES, Math.max(MIN_CHUNK_BYTES, maxLength)));
    this.#bits = bits;
    this.#symbols = new SymbolReader(bits);
  }

  /** Decodes what follows the marker and CRC of the block at `offset`. */
  *decode(offset: number, level: number, storedCrc: number): Generator<Uint8Array> {
    const bits = this.#bits;
    const randomised = bits.read(1) === 1;
    const origin = bits.read(24);
    const length = this.#symbols.read(this.#column.subarray(0, level * LEVEL_BYTES));
    if (origin >= length) throw bits.damaged("a block's origin lies outside it", offset);
    const packed = this.#column.subarray(0, length);
    this.#unsorter.unsort(packed, origin);
    let crc = 0;
    for (const chunk of expandRuns(packed, this.#chunk)) {
      crc = blockCrc(chunk, crc);
      yield chunk;
    }
    if (crc === storedCrc) return;
    // The flag is believed only now, because the CRC shows whether it made any difference.
    if (!randomised) throw bits.damaged("the block that starts here fails its CRC check", offset);
    throw new UnsupportedError("the bzip2 block is of the obsolete randomised kind, or else damaged", {
      file: bits.file,
      offset,
      hint: 'Decompress it with "bzip2 -d" first.',
    });
  }
}
