// Bytes of a file that belong to no value (header slack, heap gaps), kept in notes for a byte-identical return.
import { writeZeros } from "./blocks/write.ts";
import type { ByteSink } from "./io/sink.ts";
import { type ByteSource, readUpTo } from "./io/source.ts";
import { fromBase64, toBase64, withoutTrailingNuls } from "./values/text.ts";

/** Notes are not trusted to ask for more unused space than this, in all. */
export const MAX_FILLER_BYTES = 64 << 20;
/** Notes never hold bulk data: beyond this, in all, filler comes back as zeros. */
const MAX_KEPT_BYTES = 64 << 10;

/** Reads the gaps of one file or heap. */
export class FillerReader {
  /** Bytes other than zero were left out. */
  incomplete = false;
  #kept = 0;
  readonly #source: ByteSource;
  readonly #signal: AbortSignal | undefined;

  constructor(source: ByteSource, signal: AbortSignal | undefined) {
    this.#source = source;
    this.#signal = signal;
  }

  /** The gap's bytes in base64, without trailing zeros. */
  async read(offset: number, length: number): Promise<string> {
    const whole = await readUpTo(this.#source, offset, Math.min(length, MAX_FILLER_BYTES), this.#signal);
    const bytes = withoutTrailingNuls(whole);
    if (length > MAX_FILLER_BYTES || this.#kept + bytes.length > MAX_KEPT_BYTES) {
      this.incomplete = true;
      return "";
    }
    this.#kept += bytes.length;
    return toBase64(bytes);
  }
}

export async function writeFiller(
  sink: ByteSink,
  offset: number,
  length: number,
  base64: string,
): Promise<void> {
  const bytes = fromBase64(base64).subarray(0, length);
  if (bytes.length > 0) await sink.write(offset, bytes);
  await writeZeros(sink, offset + bytes.length, length - bytes.length);
}
