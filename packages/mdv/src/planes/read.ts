// A field's values, however they are stored: plain, plane by plane, or as one compressed volume.
import { loadGzip } from "@sciconv/codecs";
import {
  type BlockReader,
  type Box,
  type ByteSource,
  DamagedInputError,
  guardOf,
  NUMERIC_SIZE,
  type OpenSource,
  type Recent,
  SciconvError,
  settleAll,
  spooled,
  storedArrayReader,
  TileGrid,
  tiledArrayReader,
} from "@sciconv/model/internal";
import {
  COMPRESSION,
  compressionOf,
  planeBytes,
  type StoredKind,
  shapeOfField,
} from "../headers/encodings.ts";
import type { FieldBuffer, LocatedBlock } from "./buffer.ts";

export interface Volume {
  readonly storage: "plain" | "planes" | "volume";
  readonly reader: BlockReader;
  /** Throws what reading would, as far as a look at the first block's header can tell. */
  probe(signal?: AbortSignal): Promise<void>;
  close?(): Promise<void>;
}

function plainReader(buffer: FieldBuffer, kind: StoredKind, source: ByteSource, offset: number): BlockReader {
  const shape = shapeOfField(buffer.header);
  return storedArrayReader({
    source,
    place: buffer.place,
    offset,
    shape,
    itemBytes: NUMERIC_SIZE[kind],
    order: "big",
  });
}

function byPlanes(buffer: FieldBuffer, kind: StoredKind, recent: Recent<Box>): Volume {
  const { header } = buffer;
  const size = planeBytes(header, kind);
  guardOf(buffer.source).check("tile", size, `a level takes ${size} bytes`, buffer.where());
  const shape = [1, 1, header.ny, header.nx];
  const reader = tiledArrayReader({
    grid: new TileGrid(shapeOfField(header), shape),
    itemBytes: NUMERIC_SIZE[kind],
    order: "big",
    recent,
    load: (levels, batch) =>
      settleAll(levels.map(async (level) => ({ bytes: await buffer.plane(level, size, batch), shape }))),
  });
  return {
    storage: "planes",
    reader,
    async probe(signal) {
      // LZO leaves plain the planes that it cannot shrink, and those can be read.
      const levels = compressionOf(header) === COMPRESSION.lzo ? header.nz : 1;
      for (let level = 0; level < levels; level++)
        buffer.check(await buffer.locate(level, signal), size, level);
    },
  };
}

/** One gzip stream gives no way into its middle, so it is unpacked once, into temporary storage. */
function asOneBlock(buffer: FieldBuffer, kind: StoredKind, block: LocatedBlock): Volume {
  const { source, header } = buffer;
  const start = block.offset + block.headerBytes;
  const size = planeBytes(header, kind) * header.nz;
  const probe = async (): Promise<void> => buffer.check(block, size);
  const unpack = (signal?: AbortSignal): Promise<OpenSource> =>
    spooled(source.name, async (sink) => {
      const read: ByteSource["read"] = (offset, target) => source.read(start + offset, target, signal);
      let filled = 0;
      try {
        for await (const chunk of (await loadGzip()).gunzip(
          { name: source.name, size: block.codedBytes, read },
          signal,
        )) {
          if (filled + chunk.length > size) throw new Error(`it gives more than ${size} bytes`);
          await sink.write(filled, chunk);
          filled += chunk.length;
        }
        if (filled < size) throw new Error(`it gives ${filled} bytes, not ${size}`);
      } catch (cause) {
        signal?.throwIfAborted();
        throw cause instanceof SciconvError ? cause : buffer.undecodable(block, cause);
      }
    });
  let unpacked: Promise<OpenSource> | undefined;
  const read: BlockReader["read"] = async (region, batch) => {
    await probe();
    if (block.codec === "none") return plainReader(buffer, kind, source, start).read(region, batch);
    unpacked ??= unpack(batch.signal).catch((error: unknown) => {
      // A read that was aborted must not fail the next one.
      unpacked = undefined;
      throw error;
    });
    return plainReader(buffer, kind, await unpacked, 0).read(region, batch);
  };
  return {
    storage: "volume",
    reader: { read },
    probe,
    close: async () => (await unpacked?.catch(() => undefined))?.close(),
  };
}

/** Throws if the field's values cannot be reached at all. */
export async function openVolume(
  buffer: FieldBuffer,
  kind: StoredKind,
  recent: Recent<Box>,
  signal?: AbortSignal,
): Promise<Volume> {
  const { header, source } = buffer;
  const start = header.field_data_offset;
  const size = planeBytes(header, kind) * header.nz;
  const compression = compressionOf(header);
  if (compression !== COMPRESSION.none && size > 0) {
    const first = await buffer.blockAt(start, signal);
    if (first?.codec === "gzip" || first?.codec === "none") return asOneBlock(buffer, kind, first);
    // LROSE takes a buffer of just the plain size for plain, whatever its header says.
    const plain = header.volume_size === size && !(await buffer.locate(0, signal).catch(() => undefined));
    if (!plain && compression === COMPRESSION.gzipVolume)
      throw await buffer.unrecognised(start, undefined, signal);
    if (!plain) return byPlanes(buffer, kind, recent);
  }
  if (header.volume_size < size)
    throw new DamagedInputError(
      `its volume_size is ${header.volume_size}, but the grid needs ${size} bytes`,
      buffer.where(),
    );
  return { storage: "plain", reader: plainReader(buffer, kind, source, start), probe: async () => {} };
}
