import { loadZstd } from "@sciconv/codecs/zstd";
import type { FilterContext } from "./filter.ts";

export async function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Promise<Uint8Array> {
  return (await loadZstd())(bytes, maxBytes);
}
