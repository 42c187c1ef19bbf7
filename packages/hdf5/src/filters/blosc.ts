import { unblosc } from "@sciconv/codecs/blosc";
import type { FilterContext } from "./filter.ts";

export function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Promise<Uint8Array> {
  return unblosc(bytes, maxBytes);
}
