import type { ConvertOptions, FormatName } from "@sciconv/convert";

export interface FormatInfo {
  readonly label: string;
  readonly extension: string;
  readonly note: string;
  /** The first is the format's default. */
  readonly compressions: readonly (readonly [label: string, method?: ConvertOptions["compress"]])[];
}

const DEFLATE: FormatInfo["compressions"] = [
  ["None"],
  ["Deflate", "deflate"],
  ["Deflate, smallest", "deflate:9"],
];

/** In the order in which they are offered. */
export const FORMATS: Readonly<Record<FormatName, FormatInfo>> = {
  netcdf4: {
    label: "netCDF-4",
    extension: ".nc",
    note: "For xarray and today's netCDF tools.",
    compressions: DEFLATE,
  },
  hdf5: { label: "HDF5", extension: ".h5", note: "For h5py and other HDF5 tools.", compressions: DEFLATE },
  fits: {
    label: "FITS",
    extension: ".fits",
    note: "For astropy and other astronomy tools.",
    compressions: [["None"], ["Rice tiles", "rice"], ["gzip tiles", "gzip"]],
  },
  mdv: {
    label: "MDV",
    extension: ".mdv",
    note: "For grids and radar scans of one time.",
    compressions: [["Automatic"], ["gzip", "gzip"], ["zlib", "zlib"], ["None", "none"]],
  },
  cdf5: {
    label: "CDF-5",
    extension: ".nc",
    note: "netCDF classic, with 64-bit integers and huge arrays.",
    compressions: [],
  },
  cdf2: {
    label: "CDF-2",
    extension: ".nc",
    note: "netCDF classic, as nearly every tool reads it.",
    compressions: [],
  },
  cdf1: {
    label: "CDF-1",
    extension: ".nc",
    note: "The oldest netCDF classic, for files under 2 GiB.",
    compressions: [],
  },
  datamap: { label: "DataMap", extension: ".dmap", note: "Records for SuperDARN's tools.", compressions: [] },
};

export function labelOf(format: string): string {
  return Object.hasOwn(FORMATS, format) ? FORMATS[format as FormatName].label : format;
}

/** The name of a file without what only tells its format. SuperDARN's endings tell the product, and stay. */
export function stemOf(name: string): string {
  return name.replace(/(?<=.)(\.(gz|bz2|fz|fits?|fts|nc4?|cdf|netcdf|h5|hdf5|he5|mdv|dmap))+$/i, "");
}

export function outputName(input: string, to: FormatName): string {
  const stem = stemOf(input);
  const namesProduct = to === "datamap" && /\.(fitacf|rawacf|iqdat|snd|grid|map)$/i.test(stem);
  return namesProduct ? stem : stem + FORMATS[to].extension;
}
