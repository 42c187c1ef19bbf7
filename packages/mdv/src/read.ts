// From a file's bytes to its contents, with whatever is wrong with each field and chunk.
import {
  type Box,
  type ByteSource,
  cutShort,
  DamagedInputError,
  Namespace,
  RECENT_TILE_BYTES,
  Recent,
  type Refusal,
  readBytes,
  SciconvError,
  type Storage,
  storedArrayReader,
  UnsupportedError,
} from "@sciconv/model/internal";
import { isDecoded } from "./chunks.ts";
import type { Contents, MdvChunk, MdvField, Warn } from "./contents.ts";
import { chunkName } from "./describe/chunks.ts";
import { MAX_LEVELS } from "./geometry/levels.ts";
import { COMPRESSION, compressionOf, kindOf, type StoredKind } from "./headers/encodings.ts";
import type { ChunkHeader, FieldHeader } from "./headers/layouts.ts";
import type { FileHeaders } from "./headers/read.ts";
import { textIn } from "./headers/struct.ts";
import { FieldBuffer } from "./planes/buffer.ts";
import { openVolume, type Volume } from "./planes/read.ts";

export interface StoredField extends MdvField {
  readonly buffer: FieldBuffer;
  readonly volume: Volume;
}

interface StoredContents extends Contents {
  /** Without those that cannot be read at all. */
  readonly fields: readonly StoredField[];
  readonly refused: readonly Refusal[];
}

function statedName({ field_name, field_name_long }: FieldHeader, index: number): string {
  return textIn(field_name) || textIn(field_name_long) || `field_${index}`;
}

export function fieldNames(fields: readonly FieldHeader[]): string[] {
  return new Namespace().claimAll(fields.map(statedName));
}

/** Where the last field or chunk ends. */
export function dataEnd({ fields, chunks }: FileHeaders): number {
  const ends = [
    ...fields.map((header) => header.field_data_offset + header.volume_size),
    ...chunks.map((header) => header.chunk_data_offset + header.size),
  ];
  return ends.reduce((last, end) => Math.max(last, end), 0);
}

function checkedKind(buffer: FieldBuffer, maxLevels: number): StoredKind {
  const { nx, ny, nz, field_data_offset, volume_size, encoding_type } = buffer.header;
  if (Math.min(nx, ny, nz) < 1 || nz > maxLevels || !Number.isSafeInteger(nx * ny * nz))
    throw new DamagedInputError(`its grid cannot be ${nx} by ${ny} by ${nz}`, buffer.where());
  if (field_data_offset < 0 || volume_size < 0)
    throw new DamagedInputError(
      `its data cannot take ${volume_size} bytes from byte ${field_data_offset}`,
      buffer.where(),
    );
  const kind = kindOf(buffer.header);
  if (!kind)
    throw new UnsupportedError(
      `its encoding_type, ${encoding_type}, is not one that sciconv reads`,
      buffer.where(),
    );
  return kind;
}

function storageOf(header: FieldHeader, { storage, reader }: Volume): Storage | undefined {
  if (storage === "plain") return undefined;
  const [method] = Object.entries(COMPRESSION).find(([, code]) => code === compressionOf(header)) ?? [];
  return {
    filters: [storage === "planes" && method ? method.replace("Volume", "") : "gzip"],
    chunk: reader.tile,
  };
}

export async function readContents(
  source: ByteSource,
  headers: FileHeaders,
  warn: Warn,
  signal?: AbortSignal,
): Promise<StoredContents> {
  const { variant, master, vlevels } = headers;
  const file = source.name;
  const refused: Refusal[] = [];
  const needed = dataEnd(headers);
  if (needed > source.size) warn("/", cutShort(needed, source.size, {}).reason);
  /** Runs a step that may find fault with one part of the file. */
  const attempt = async <T>(name: string, step: () => Promise<T>): Promise<T | undefined> => {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof SciconvError) || error.code === "io") throw error;
      refused.push({ path: `/${name}`, error });
      return undefined;
    }
  };
  const requireBytes = (end: number, place: string): void => {
    if (end > source.size) throw cutShort(needed, source.size, { file, place });
  };

  const recent = new Recent<Box>(RECENT_TILE_BYTES);
  const fields: StoredField[] = [];
  for (const [index, name] of fieldNames(headers.fields).entries()) {
    const header = headers.fields[index];
    const stated = statedName(header, index);
    if (name !== stated) warn(`/${name}`, `a second field is named ${stated}; it is read as ${name}`);
    const buffer = new FieldBuffer(source, header, name);
    await attempt(name, async () => {
      const kind = checkedKind(buffer, master.vlevel_included ? variant.maxLevels : MAX_LEVELS);
      const volume = await openVolume(buffer, kind, recent, signal);
      // Damage may spare other levels, so the field stays. A method that we lack spares none.
      fields.push({
        name,
        kind,
        header,
        vlevel: vlevels[index],
        reader: volume.reader,
        storage: storageOf(header, volume),
        buffer,
        volume,
      });
      requireBytes(header.field_data_offset + header.volume_size, buffer.place);
      await volume.probe(signal).catch((error: unknown) => {
        if (error instanceof UnsupportedError) fields.pop();
        throw error;
      });
    });
  }

  let decodedBytes = 0;
  const readChunk = async (header: ChunkHeader, index: number): Promise<MdvChunk> => {
    const { chunk_data_offset: offset, size } = header;
    const place = `chunk ${index}`;
    if (offset < 0 || size < 0)
      throw new DamagedInputError(`its data cannot take ${size} bytes from byte ${offset}`, { file, place });
    requireBytes(offset + size, place);
    if (isDecoded(header)) {
      decodedBytes += size;
      if (decodedBytes > source.size)
        throw new DamagedInputError("it overlaps other chunks", { file, place });
      return { header, data: await readBytes(source, offset, size, signal) };
    }
    const reader = storedArrayReader({ source, place, offset, shape: [size], itemBytes: 1, order: "big" });
    return { header, data: { type: { kind: "uint8" }, dimensions: [{ name: "byte", size }], reader } };
  };
  const chunks: MdvChunk[] = [];
  for (const [index, header] of headers.chunks.entries()) {
    const chunk = await attempt(chunkName(index), () => readChunk(header, index));
    if (chunk) chunks.push(chunk);
  }
  return { variant, master, fields, chunks, refused };
}
