// Undoes a dataset's filter pipeline on one chunk.
import { Batch, SciconvError } from "@sciconv/model/internal";
import { OTHER_FILTERS } from "./names.ts";
import { findFilter } from "./registry.ts";

export { registerFilter } from "./registry.ts";

/** One entry of a filter pipeline message. */
export interface Stage {
  readonly id: number;
  /** As stored in the file, where it may be empty. */
  readonly name: string;
  readonly parameters: readonly number[];
}

/** A chunk that cannot be decoded. The caller knows the file, the dataset and the address. */
export class BadChunk extends Error {
  override readonly name = "BadChunk";
}

/** Compressing can lengthen data, but not to more than twice its size and a header. */
const MAX_GROWTH = 2;
const MAX_HEADER_BYTES = 4096;
const MAX_NAME_LENGTH = 40;

/** The first filter that a chunk with the mask `skipped` needs and we lack, such as `zfp (32013)`. */
export function missingFilter(pipeline: readonly Stage[], skipped = 0): string | undefined {
  const stage = pipeline.find(({ id }, index) => applies(skipped, index) && !findFilter(id));
  return stage && describe(stage);
}

/** The chunk as it was before the filters: exactly `chunkBytes` long, and perhaps a part of `stored` or of the batch. */
export async function unfilter(
  stored: Uint8Array,
  pipeline: readonly Stage[],
  skipped: number,
  chunkBytes: number,
  batch: Batch = new Batch(),
): Promise<Uint8Array> {
  const stages = skipped === 0 ? pipeline : pipeline.filter((_, index) => applies(skipped, index));
  let bytes = stored;
  for (let index = stages.length - 1; index >= 0; index--) {
    const stage = stages[index];
    const filter = findFilter(stage.id);
    if (!filter) throw new BadChunk(`there is no decoder for the filter ${describe(stage)}`);
    // Outside the try, because a decoder that fails to load says nothing about the chunk.
    if (typeof filter.decoder === "function") filter.decoder = await filter.decoder();
    const maxBytes = maxBytesAfter(stages, index, chunkBytes);
    try {
      const result = filter.decoder.decode(
        bytes,
        { parameters: stage.parameters, chunkBytes, maxBytes },
        batch,
      );
      bytes = result instanceof Uint8Array ? result : await result;
    } catch (cause) {
      throw new BadChunk(`the ${filter.name} filter failed: ${reasonOf(cause)}`, { cause });
    }
    if (!(bytes instanceof Uint8Array)) throw new BadChunk(`the ${filter.name} filter gave no Uint8Array`);
    if (bytes.length > maxBytes || (index === 0 && bytes.length !== chunkBytes))
      throw new BadChunk(`the ${filter.name} filter gave ${bytes.length} bytes for a chunk of ${chunkBytes}`);
  }
  if (bytes.length !== chunkBytes)
    throw new BadChunk(`an unfiltered chunk of ${chunkBytes} bytes is stored in ${bytes.length}`);
  return bytes;
}

const DEFLATE = 1;

/** Such as `shuffle`, or with its level `deflate:4`. */
export function stageName(stage: Stage): string {
  const name = findFilter(stage.id)?.name ?? describe(stage);
  return stage.id === DEFLATE && stage.parameters.length > 0 ? `${name}:${stage.parameters[0]}` : name;
}

function applies(skipped: number, index: number): boolean {
  return index >= 32 || ((skipped >>> index) & 1) === 0;
}

/** The most that the first `count` stages can have made of a chunk. */
function maxBytesAfter(stages: readonly Stage[], count: number, chunkBytes: number): number {
  let length = chunkBytes;
  for (let index = 0; index < count; index++) {
    const added = findFilter(stages[index].id)?.addedBytes;
    if (added === undefined) return MAX_GROWTH * chunkBytes + MAX_HEADER_BYTES;
    length += added;
  }
  return length;
}

function reasonOf(cause: unknown): string {
  if (cause instanceof SciconvError) return cause.reason;
  return cause instanceof Error ? cause.message : String(cause);
}

function describe({ id, name }: Stage): string {
  // Plugins often store a name, a semicolon and an address to read more at.
  const stored = name
    .split(";")[0]
    .replace(/[^ -~]/g, "")
    .trim()
    .slice(0, MAX_NAME_LENGTH);
  return `${OTHER_FILTERS.get(id) ?? (stored || "unnamed")} (${id})`;
}
