import { Batch, type ByteSource, readUpTo, viewOf, wholeRegion } from "@sciconv/model/internal";
import { COMPRESSION, compressionOf, planeBytes } from "../headers/encodings.ts";
import { headerBytes, MARKER_BYTES } from "../headers/layouts.ts";
import type { FileHeaders } from "../headers/read.ts";
import type { LocatedBlock } from "../planes/buffer.ts";
import { fieldNames, type StoredField } from "../read.ts";
import type { Report } from "./report.ts";

interface Extent {
  readonly what: string;
  readonly start: number;
  readonly size: number;
}

/** Whether the parts of the file keep out of each other's way, and have their FORTRAN markers. */
export async function checkLayout(
  source: ByteSource,
  headers: FileHeaders,
  report: Report,
  signal?: AbortSignal,
): Promise<void> {
  const { variant, master, fields, vlevels, chunks } = headers;
  const names = fieldNames(fields);
  const records: Extent[] = [
    ...fields.map((header, index) => ({
      what: `field ${names[index]}`,
      start: header.field_data_offset,
      size: header.volume_size,
    })),
    ...chunks.map((header, index) => ({
      what: `chunk ${index}`,
      start: header.chunk_data_offset,
      size: header.size,
    })),
  ].filter(({ start, size }) => start >= MARKER_BYTES && size >= 0);
  const masterBytes = headerBytes(variant, "master");
  const extents: Extent[] = [
    { what: "the master header", start: 0, size: masterBytes },
    {
      what: "the field headers",
      start: master.field_hdr_offset || masterBytes,
      size: fields.length * headerBytes(variant, "field"),
    },
    {
      what: "the vlevel headers",
      start: master.vlevel_hdr_offset,
      size: vlevels.length * headerBytes(variant, "vlevel"),
    },
    {
      what: "the chunk headers",
      start: master.chunk_hdr_offset,
      size: chunks.length * headerBytes(variant, "chunk"),
    },
    ...records,
  ];
  let last: Extent = { what: "", start: 0, size: 0 };
  for (const extent of extents.filter(({ size }) => size > 0).sort((a, b) => a.start - b.start)) {
    if (extent.start < last.start + last.size)
      report("error", "Overview", `${extent.what} overlaps ${last.what}`, extent.start);
    if (extent.start + extent.size > last.start + last.size) last = extent;
  }
  const end = records.reduce(
    (most, { start, size }) => Math.max(most, start + size + MARKER_BYTES),
    last.start + last.size,
  );
  if (source.size > end)
    report("warning", "Overview", `${source.size - end} bytes at the end belong to no field or chunk`, end);

  const marks = async (offset: number, size: number): Promise<boolean> => {
    const bytes = await readUpTo(source, offset, MARKER_BYTES, signal);
    return bytes.length === MARKER_BYTES && viewOf(bytes).getUint32(0) === size % 2 ** 32;
  };
  for (const { what, start, size } of records.filter((record) => record.start + record.size <= source.size)) {
    if (!(await marks(start - MARKER_BYTES, size)) || !(await marks(start + size, size)))
      report("advice", "Overview", `${what} lacks the FORTRAN length markers that LROSE writes`, start);
  }
}

/** Unpacks all of a field. Throws if that fails. */
export async function checkData(
  { name, header, kind, buffer, volume }: StoredField,
  report: Report,
  signal?: AbortSignal,
): Promise<void> {
  const flag = (message: string): void =>
    report("warning", "Field data", message, header.field_data_offset, name);
  const size = planeBytes(header, kind);
  if (volume.storage === "plain") {
    if (compressionOf(header) !== COMPRESSION.none)
      flag("its header says that it is compressed, but it is not");
    else if (header.volume_size !== size * header.nz)
      flag(`its volume_size is ${header.volume_size}, but the grid takes ${size * header.nz} bytes`);
    return;
  }
  if (header.volume_size === size * header.nz)
    flag("it is compressed to just its plain size, so LROSE will take it for plain");
  if (volume.storage === "volume") {
    await volume.reader.read(wholeRegion([1, 1, 1, 1]), new Batch(signal));
    return;
  }
  const { base, readings } = await buffer.index(signal);
  const blocks: LocatedBlock[] = [];
  for (let level = 0; level < header.nz; level++) {
    await buffer.plane(level, size, new Batch(signal));
    blocks.push(await buffer.locate(level, signal));
  }
  const offsets = String(blocks.map(({ offset }) => offset - base));
  const reading = readings.find((candidate) => String(candidate.offsets) === offsets);
  if (!reading)
    report(
      "error",
      "Field data",
      "its plane offsets do not lead to its planes",
      header.field_data_offset,
      name,
    );
  else if (reading.order === "little") flag("its plane index is little-endian, as Py-ART writes it");
  else if (String(reading.sizes) !== String(blocks.map(({ totalBytes }) => totalBytes)))
    flag("the sizes in its plane index are not those of its planes");
}
