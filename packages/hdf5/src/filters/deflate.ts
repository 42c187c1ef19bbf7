import { loadZlib } from "@sciconv/codecs";
import type { FilterContext } from "./filter.ts";

export async function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Promise<Uint8Array> {
  return (await loadZlib()).inflateBytes(bytes, maxBytes);
}
