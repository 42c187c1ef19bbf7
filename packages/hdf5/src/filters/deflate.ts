import { loadZlib } from "@sciconv/codecs";
import type { Batch } from "@sciconv/model/internal";
import type { FilterContext } from "./filter.ts";

export async function decode(
  bytes: Uint8Array,
  { maxBytes }: FilterContext,
  batch: Batch,
): Promise<Uint8Array> {
  return (await loadZlib()).inflateBytes(bytes, maxBytes, batch);
}
