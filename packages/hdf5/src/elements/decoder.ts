import type { Batch, Block, ByteOrder, DataType, FixedBlock } from "@sciconv/model/internal";
import type { StoredFile } from "../file.ts";
import type { Hdf5Variant } from "../netcdf4.ts";

/** Stored elements that start `stride` bytes apart. */
export interface Stored {
  readonly bytes: Uint8Array;
  readonly count: number;
  readonly stride: number;
}

/** How the elements of one HDF5 datatype become the model's. */
export interface Decoder {
  readonly type: DataType;
  /** The axes of an array type, whose every element gives this many of `type`. */
  readonly shape: readonly number[];
  decode(stored: Stored, batch: Batch): Block | Promise<Block>;
}

export interface Surroundings {
  readonly file: StoredFile;
  readonly variant: Hdf5Variant;
  warn(message: string, omits?: boolean): void;
}

/** The elements as they are. Nothing is copied. */
export function asStored({ bytes, count, stride }: Stored, size: number, order: ByteOrder): FixedBlock {
  return { form: "fixed", bytes, order, runs: count, runBytes: size, stride };
}
