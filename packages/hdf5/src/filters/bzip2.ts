import { bunzip2Bytes } from "@sciconv/codecs/bzip2";
import type { FilterContext } from "./filter.ts";

export function decode(bytes: Uint8Array, { maxBytes }: FilterContext): Promise<Uint8Array> {
  return bunzip2Bytes(bytes, maxBytes);
}
