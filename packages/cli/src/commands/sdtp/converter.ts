// `pull --to`: the one place where SDTP meets the file formats.
import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { convert, type FormatName, type Limits, UnsupportedError, UsageError } from "@sciconv/convert";
import { checkLimits } from "@sciconv/model/internal";
import type { LogEntry, PullOptions } from "@sciconv/sdtp";

const EXTENSIONS: Readonly<Record<FormatName, string>> = {
  fits: ".fits",
  cdf1: ".nc",
  cdf2: ".nc",
  cdf5: ".nc",
  netcdf4: ".nc",
  hdf5: ".h5",
  mdv: ".mdv",
  datamap: ".dmap",
};

/** A file this short cannot even say what format it has. */
const SIGNATURE_BYTES = 8;

/** A file that has one of our formats and is damaged is not among these: that must be reported. */
function isOfNoFormat(error: unknown): boolean {
  return error instanceof UnsupportedError && error.reason.startsWith("not a FITS, netCDF");
}

export function converterTo(
  format: string,
  limits: Limits | undefined,
  onLog: (entry: LogEntry) => void,
  signal: AbortSignal,
): PullOptions["derive"] {
  const to = format.toLowerCase() as FormatName;
  if (!Object.hasOwn(EXTENSIONS, to))
    throw new UsageError(`sciconv cannot write the format "${format}"`, {
      hint: `Choose from: ${Object.keys(EXTENSIONS).join(", ")}`,
    });
  checkLimits(limits);
  return async (path, folder) => {
    if ((await stat(path)).size <= SIGNATURE_BYTES) return;
    // Added, not swapped: a.fits and a.h5 must not both become a.nc, which the provider may also send.
    const output = join(folder, basename(path) + EXTENSIONS[to]);
    try {
      const { entries } = await convert(path, output, { to, limits, signal });
      for (const { kind, path: place, message } of entries.filter(({ kind }) => kind !== "changed")) {
        const text = `${path}: ${kind === "lost" ? "lost: " : ""}${place === "/" ? "" : `${place}: `}${message}`;
        onLog({ time: new Date().toISOString(), level: "warning", message: text });
      }
    } catch (error) {
      if (!isOfNoFormat(error)) throw error;
    }
  };
}
