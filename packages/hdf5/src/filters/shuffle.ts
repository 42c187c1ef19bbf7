import { unshuffleIn } from "@sciconv/codecs";
import type { Batch } from "@sciconv/model/internal";
import type { FilterContext } from "./filter.ts";

export function decode(bytes: Uint8Array, { parameters }: FilterContext, batch: Batch): Uint8Array {
  const [size] = parameters;
  if (parameters.length !== 1 || size === 0) throw new Error("its parameters give no element size");
  return size === 1 ? bytes : unshuffleIn(batch, bytes, size);
}
