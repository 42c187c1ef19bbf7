import {
  type ByteSource,
  cutShort,
  DamagedInputError,
  guardOf,
  readBytes,
  readUpTo,
  wrongFormat,
} from "@sciconv/model/internal";
import {
  frameOf,
  type HeaderKind,
  type Headers,
  headerBytes,
  type MasterHeader,
  type Variant,
  variantOf,
} from "./layouts.ts";
import { decodeStruct } from "./struct.ts";

export interface FileHeaders {
  readonly variant: Variant;
  readonly master: MasterHeader;
  readonly fields: Headers["field"][];
  /** Empty if the file has none. */
  readonly vlevels: Headers["vlevel"][];
  readonly chunks: Headers["chunk"][];
}

export async function readHeaders(source: ByteSource, signal?: AbortSignal): Promise<FileHeaders> {
  const file = source.name;
  const variant = variantOf(await readUpTo(source, 0, 8, signal));
  if (!variant) throw await wrongFormat(source, "an MDV file");

  const read = async <Kind extends HeaderKind>(
    kind: Kind,
    offset: number,
    count: number,
  ): Promise<Headers[Kind][]> => {
    if (count === 0) return [];
    const place = `${kind} header${kind === "master" ? "" : "s"}`;
    const size = headerBytes(variant, kind);
    if (count < 0 || offset < 0)
      throw new DamagedInputError(`there cannot be ${count} of them at byte ${offset}`, { file, place });
    if (offset + count * size > source.size)
      throw cutShort(offset + count * size, source.size, { file, place });
    const guard = guardOf(source);
    guard.check("header", count * size, `they take ${count * size} bytes`, { file, place });
    // Most words of a header become an attribute or a note.
    guard.take({ objects: kind === "vlevel" ? 0 : count, attributes: (count * size) / 32 }, { file, place });
    const bytes = await readBytes(source, offset, count * size, signal);
    const expected = frameOf(variant, kind).struct_id;
    return Array.from({ length: count }, (_, index) => {
      const header = decodeStruct<Headers[Kind]>(variant.layouts[kind], bytes.subarray(index * size));
      if (header.struct_id === expected) return header;
      throw new DamagedInputError(`its struct_id is ${header.struct_id}, not ${expected}`, {
        file,
        place: `${kind} header ${index}`,
        offset: offset + index * size,
      });
    });
  };

  const [master] = await read("master", 0, 1);
  // LROSE ignores the stated offset, so a writer may have left it unset.
  const fieldOffset = master.field_hdr_offset || headerBytes(variant, "master");
  return {
    variant,
    master,
    fields: await read("field", fieldOffset, master.n_fields),
    vlevels: await read("vlevel", master.vlevel_hdr_offset, master.vlevel_included ? master.n_fields : 0),
    chunks: await read("chunk", master.chunk_hdr_offset, master.n_chunks),
  };
}
