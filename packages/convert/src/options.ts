import type { FitsOptions } from "@sciconv/fits";
import type { Hdf5Options } from "@sciconv/hdf5";
import type { WriteMdvOptions } from "@sciconv/mdv";
import type { OpenOptions, WriteOptions } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { callback, check, flag, http, limits, signal } from "./option-checks.ts";
import type { TransformOptions } from "./transforms/options.ts";

/** A format that sciconv writes. `cdf1`, `cdf2` and `cdf5` are the variants of netCDF classic. */
export type FormatName = "fits" | "cdf1" | "cdf2" | "cdf5" | "netcdf4" | "hdf5" | "mdv" | "datamap";

/** The options of `convert`, which are the command's flags. One that does not suit the output is a UsageError. */
export interface ConvertOptions
  extends Omit<FitsOptions, "compress">,
    TransformOptions,
    WriteOptions,
    OpenOptions {
  /**
   * Without loss. FITS takes `rice` or `gzip`; netCDF-4 and HDF5 take `deflate` or `deflate:LEVEL`;
   * MDV takes `gzip`, `zlib` or `none`.
   */
  readonly compress?: FitsOptions["compress"] | Hdf5Options["compress"] | WriteMdvOptions["compress"];
  /**
   * Default: by the output's extension. `.nc` means the netCDF variant that the data came from, else
   * CDF-2 if everything fits it natively, else CDF-5.
   */
  readonly to?: FormatName;
  /** Fail, before any output appears, if anything would be lost. */
  readonly strict?: boolean;
  /** Allow a loss of data values, which is otherwise an error. */
  readonly lossy?: boolean;
  /** Convert the whole records of a damaged DataMap file, and report the others as lost. */
  readonly salvage?: boolean;
  /** False leaves out the notes that converting back needs. */
  readonly residue?: boolean;
  /** Compress the whole output. Default: if its name ends in `.gz`. */
  readonly gzip?: boolean;
}

/** The options of `validate`. */
export interface ValidateOptions extends OpenOptions {
  /** Further rules for a FITS file: GB/T 37846, or the header items of the 1993 Japanese guide. */
  readonly profile?: "gbt37846" | "japan1993";
}

const index = z.optional(z.number());

const validateSchema = z.strictObject({
  profile: z.optional(z.string()),
  signal,
  limits,
  http,
  openExternal: callback,
});

const convertSchema = z.strictObject({
  to: z.optional(z.string()),
  force: flag,
  strict: flag,
  lossy: flag,
  salvage: flag,
  residue: flag,
  gzip: flag,
  compress: z.optional(z.string()),
  quantize: z.optional(z.number()),
  tile: z.optional(z.array(z.number())),
  checksum: flag,
  select: z.optional(z.array(z.string())),
  slice: z.optional(z.record(z.string(), z.strictObject({ start: index, stop: index, step: index }))),
  coordinates: flag,
  signal,
  limits,
  http,
  onProgress: callback,
  openExternal: callback,
});

export function checkOptions(options: ConvertOptions): void {
  check(convertSchema, options);
}

export function checkValidateOptions(options: ValidateOptions): void {
  check(validateSchema, options);
}
