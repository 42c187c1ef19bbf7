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

/** Decodes one block after another in the same buffers. */
export class BlockDecoder {
  readonly #bits: BitReader;
  readonly #symbols: SymbolReader;
  readonly #column = new Uint8Array(MAX_LEVEL * LEVEL_BYTES);
  readonly #unsorter = new Unsorter(MAX_LEVEL * LEVEL_BYTES);
  readonly #chunk = new Uint8Array(CHUNK_BYTES);

  constructor(bits: BitReader) {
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
