import { type Batch, UsageError } from "@sciconv/model/internal";
import * as deflate from "./deflate.ts";
import type { Filter, FilterContext } from "./filter.ts";
import * as fletcher32 from "./fletcher32.ts";
import * as shuffle from "./shuffle.ts";

/** Our own decoders may put their result in the batch. */
interface Decoder {
  decode(bytes: Uint8Array, context: FilterContext, batch: Batch): Uint8Array | Promise<Uint8Array>;
}

interface KnownFilter {
  readonly name: string;
  /** How many bytes writing through it adds, where that does not depend on the data. */
  readonly addedBytes?: number;
  /** Or how to load it, until it is first used. */
  decoder: Decoder | (() => Promise<Decoder>);
}

const MAX_ID = 0xffff;

const filters = new Map<number, KnownFilter>([
  [1, { name: "deflate", decoder: deflate }],
  [2, { name: "shuffle", decoder: shuffle, addedBytes: 0 }],
  [3, { name: "fletcher32", decoder: fletcher32, addedBytes: fletcher32.CHECKSUM_BYTES }],
  [4, { name: "szip", decoder: () => import("./szip.ts") }],
  [5, { name: "nbit", decoder: () => import("./nbit.ts") }],
  [6, { name: "scale-offset", decoder: () => import("./scale-offset.ts") }],
  [307, { name: "bzip2", decoder: () => import("./bzip2.ts") }],
  [32000, { name: "lzf", decoder: () => import("./lzf.ts") }],
  [32001, { name: "blosc", decoder: () => import("./blosc.ts") }],
  [32004, { name: "lz4", decoder: () => import("./lz4.ts") }],
  [32008, { name: "bitshuffle", decoder: () => import("./bitshuffle.ts") }],
  [32015, { name: "zstd", decoder: () => import("./zstd.ts") }],
]);

export function findFilter(id: number): KnownFilter | undefined {
  return filters.get(id);
}

/** Lets every HDF5 file be read through this filter, in place of any other of the same number. */
export function registerFilter(filter: Filter): void {
  const { id, name, decode } = (filter ?? {}) as Partial<Filter>;
  if (typeof id !== "number" || !Number.isInteger(id) || id < 1 || id > MAX_ID)
    throw new UsageError(`a filter's id must be a whole number from 1 to ${MAX_ID}`);
  if (typeof name !== "string" || name === "") throw new UsageError(`filter ${id} needs a name`);
  if (typeof decode !== "function") throw new UsageError(`filter ${id} needs a decode function`);
  filters.set(id, { name, decoder: { decode: (bytes, context) => filter.decode(bytes, context) } });
}
