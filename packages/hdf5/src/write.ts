import {
  type Dataset,
  type Output,
  UsageError,
  type WriteOptions,
  writeDataset,
} from "@sciconv/model/internal";
import type { Hdf5Variant } from "./netcdf4.ts";
import { loadNotes } from "./notes.ts";
import { deflateLevel, type Hdf5Options } from "./options.ts";
import { beyondAscii } from "./write/encoding.ts";
import { writeFile } from "./write/file.ts";
import { linksToRestore } from "./write/links.ts";
import { planFile } from "./write/plan.ts";

/** The options of `writeHdf5`. */
export interface WriteHdf5Options extends Hdf5Options, WriteOptions {
  /** Default: `netcdf4` for a dataset that was read from it, else `hdf5`. */
  readonly variant?: Hdf5Variant;
}

/** Writes a dataset that HDF5 or netCDF-4 can hold as it is, through h5wasm. For any other, use `convert`. */
export async function writeHdf5(
  dataset: Dataset,
  output: Output,
  options: WriteHdf5Options = {},
): Promise<void> {
  const { variant = dataset.format === "netcdf4" ? "netcdf4" : "hdf5", signal } = options;
  if (variant !== "netcdf4" && variant !== "hdf5")
    throw new UsageError(`variant must be netcdf4 or hdf5, not ${variant}`);
  const level = deflateLevel(options.compress);
  await writeDataset(dataset, output, options, async (sink) => {
    const notes = await loadNotes(dataset.origin, variant, signal);
    const plan = planFile(dataset, {
      variant,
      level,
      classic: notes?.classic ?? false,
      utf8: await beyondAscii(dataset, signal),
    });
    const links = linksToRestore(dataset, notes?.links ?? [], variant);
    await writeFile({ ...options, plan, variant, links }, sink);
  });
}
