// Writes the fields' data. Several planes are compressed at once, and placed in order as their sizes become known.
import {
  asFixed,
  BATCH_BYTES,
  Batch,
  type ByteSink,
  encodeNumbers,
  NUMERIC_SIZE,
  numbersOf,
  overlap,
  packInto,
  tilesOf,
  type WriteOptions,
} from "@sciconv/model/internal";
import type { MdvField } from "../contents.ts";
import { COMPRESSION, planeBytes } from "../headers/encodings.ts";
import { type FieldHeader, MARKER_BYTES } from "../headers/layouts.ts";
import { encodeBlock } from "./block.ts";

/** Beyond this, planes are handled one at a time. */
const LARGE_PLANE_BYTES = 64 << 20;

/** Writes the length of a record on both sides of it, and returns where the next record's data starts. */
export async function writeMarkers(sink: ByteSink, start: number, length: number): Promise<number> {
  const marker = encodeNumbers("uint32", [length], "big");
  await sink.write(start - MARKER_BYTES, marker);
  await sink.write(start + length, marker);
  return start + length + 2 * MARKER_BYTES;
}

class FieldWriter {
  readonly field: MdvField;
  /** Complete once the last plane is placed. */
  readonly header: FieldHeader;
  readonly #codec: "zlib" | "gzip" | undefined;
  readonly #offsets: number[] = [];
  readonly #sizes: number[] = [];
  #low = Number.POSITIVE_INFINITY;
  #high = Number.NEGATIVE_INFINITY;

  constructor(field: MdvField) {
    this.field = field;
    this.header = { ...field.header };
    this.#codec = (["zlib", "gzip"] as const).find(
      (codec) => COMPRESSION[codec] === field.header.compression_type,
    );
  }

  /** The plane as it is stored, in pieces. */
  async encode(level: number, batch: Batch): Promise<Uint8Array[]> {
    const { kind, reader, header, unmeasured } = this.field;
    const plane = batch.allocate(planeBytes(header, kind));
    const size = NUMERIC_SIZE[kind];
    const tiles = [
      ...tilesOf(
        { start: [0, level, 0, 0], count: [1, 1, header.ny, header.nx], step: [1, 1, 1, 1] },
        BATCH_BYTES / size,
      ),
    ];
    const within = tiles.length > 1 ? new Batch(batch.signal, batch.shelf) : undefined;
    for (const { region, first } of tiles) {
      batch.signal?.throwIfAborted();
      within?.recycle();
      const block = asFixed(await reader.read(region, within ?? batch));
      packInto(plane.subarray(first * size), block, "big", kind);
      if (unmeasured) this.#measure(numbersOf(block, kind, within ?? batch) as Float32Array);
    }
    return this.#codec ? encodeBlock(this.#codec, plane) : [plane];
  }

  #measure(values: ArrayLike<number>): void {
    const { bad_data_value: bad, missing_data_value: missing } = this.header;
    let [low, high] = [this.#low, this.#high];
    for (let index = 0; index < values.length; index++) {
      const value = values[index];
      if ((value >= low && value <= high) || value === bad || value === missing || !Number.isFinite(value))
        continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    [this.#low, this.#high] = [low, high];
  }

  #stateRange(): void {
    const { header, field } = this;
    const physical = (stored: number): number =>
      field.kind === "float32" ? stored : stored * header.scale + header.bias;
    const ends = this.#low <= this.#high ? [this.#low, this.#high].map(physical) : [0];
    [header.min_value, header.max_value] = [Math.min(...ends), Math.max(...ends)];
    if (header.min_value_orig_vol === 0 && header.max_value_orig_vol === 0)
      [header.min_value_orig_vol, header.max_value_orig_vol] = [header.min_value, header.max_value];
  }

  /** Puts the next plane at `at`, and returns where the one after it goes, in this field or the next. */
  async place(pieces: readonly Uint8Array[], at: number, sink: ByteSink): Promise<number> {
    const { header } = this;
    const indexBytes = this.#codec ? 8 * header.nz : 0;
    if (this.#sizes.length === 0) header.field_data_offset = at;
    const start = this.#sizes.length === 0 ? at + indexBytes : at;
    let end = start;
    for (const piece of pieces) {
      await sink.write(end, piece);
      end += piece.length;
    }
    this.#offsets.push(start - header.field_data_offset - indexBytes);
    this.#sizes.push(end - start);
    return this.#sizes.length < header.nz ? end : this.#finish(end, sink);
  }

  async #finish(end: number, sink: ByteSink): Promise<number> {
    const { header } = this;
    header.volume_size = end - header.field_data_offset;
    if (this.#codec) {
      await sink.write(
        header.field_data_offset,
        encodeNumbers("uint32", [...this.#offsets, ...this.#sizes], "big"),
      );
      // LROSE would take a buffer of just the plain size for plain.
      if (header.volume_size === planeBytes(header, this.field.kind) * header.nz) {
        await sink.write(end, new Uint8Array(4));
        header.volume_size += 4;
      }
    }
    if (this.field.unmeasured) this.#stateRange();
    return writeMarkers(sink, header.field_data_offset, header.volume_size);
  }
}

/** `start` is where the first field's data goes. Returns the finished headers, and where the next record's data goes. */
export async function writeFields(
  fields: readonly MdvField[],
  start: number,
  sink: ByteSink,
  { signal, onProgress }: WriteOptions,
): Promise<{ headers: FieldHeader[]; next: number }> {
  const writers = fields.map((field) => new FieldWriter(field));
  const planes = writers.flatMap((writer) => {
    const { header, kind } = writer.field;
    return Array.from({ length: header.nz }, (_, level) => ({
      writer,
      level,
      bytes: planeBytes(header, kind),
    }));
  });
  const total = planes.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  let next = Promise.resolve(start);
  const write = async ({ writer, level, bytes }: (typeof planes)[number], batch: Batch): Promise<void> => {
    const [before, pieces] = [next, writer.encode(level, batch)];
    next = Promise.allSettled([before, pieces]).then(async () =>
      writer.place(await pieces, await before, sink),
    );
    await next;
    done += bytes;
    onProgress?.({ done, total });
  };
  await overlap(
    planes,
    write,
    signal,
    planes.some(({ bytes }) => bytes > LARGE_PLANE_BYTES) ? { inFlight: 1 } : {},
  );
  return { headers: writers.map(({ header }) => header), next: await next };
}
