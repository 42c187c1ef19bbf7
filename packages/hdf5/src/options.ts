import { UsageError } from "@sciconv/model/internal";

/** How HDF5 and netCDF-4 are written, by `convert` or `writeHdf5`. */
export interface Hdf5Options {
  /** Shuffle and deflate every array, at a level from 1 to 9. Default level: 4. */
  readonly compress?: "deflate" | `deflate:${number}`;
}

const USUAL_LEVEL = 4;

export function deflateLevel(compress: string | undefined): number | undefined {
  if (compress === undefined) return undefined;
  const match = /^deflate(?::([0-9]))?$/.exec(compress);
  if (!match) {
    throw new UsageError(`HDF5 and netCDF-4 cannot be compressed with "${compress}"`, {
      hint: "Use deflate, or deflate:1 to deflate:9.",
    });
  }
  return Number(match[1] ?? USUAL_LEVEL) || undefined;
}
