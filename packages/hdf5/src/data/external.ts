// A dataset whose bytes are kept in plain files.
import { type ByteSource, cutShort } from "@sciconv/model/internal";
import type { StoredFile } from "../file.ts";
import type { ExternalPart } from "../object/object.ts";

/** The first `needed` bytes of the parts, end to end. */
export async function externalSource(
  { storage, family }: StoredFile,
  parts: readonly ExternalPart[],
  needed: number,
): Promise<ByteSource> {
  const pieces: { source: ByteSource; offset: number; start: number; end: number }[] = [];
  let size = 0;
  for (const { file, offset, length } of parts) {
    if (size >= needed) break;
    const source = await family.source(file);
    if (!source) throw storage.unsupported(`its values are in the file ${file}, ${family.absence}`);
    const used = Math.min(length, needed - size);
    if (offset + used > source.size) throw cutShort(offset + used, source.size, { file: source.name });
    pieces.push({ source, offset, start: size, end: size + used });
    size += used;
  }
  return {
    name: storage.source.name,
    size,
    async read(position, target, signal) {
      for (const { source, offset, start, end } of pieces) {
        const [from, to] = [Math.max(start, position), Math.min(end, position + target.length)];
        if (from < to)
          await source.read(offset + from - start, target.subarray(from - position, to - position), signal);
      }
    },
  };
}
