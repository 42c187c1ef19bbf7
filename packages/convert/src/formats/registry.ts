import { UsageError } from "@sciconv/model/internal";
import { fits } from "./fits.ts";
import type { Format } from "./format.ts";
import { netcdf } from "./netcdf.ts";

export const FORMATS: readonly Format[] = [fits, netcdf];

export function formatNamed(name: string | undefined): Format | undefined {
  return FORMATS.find(({ names }) => names.some((candidate) => candidate === name));
}

/** The format to write, from `to` or else the extension of the output's name. */
export function outputFormat(to: string | undefined, path: string | undefined): Format {
  const plain = path?.toLowerCase().replace(/\.gz$/, "");
  const format =
    to === undefined
      ? FORMATS.find(({ extensions }) => extensions.some((it) => plain?.endsWith(it)))
      : formatNamed(to);
  if (format) return format;
  const choices = FORMATS.flatMap(({ names }) => names).join(", ");
  if (to !== undefined)
    throw new UsageError(`sciconv cannot write the format "${to}"`, { hint: `Choose from: ${choices}` });
  throw new UsageError(
    path ? "the extension does not name a format that sciconv writes" : "the output's format is not given",
    {
      file: path,
      hint: `Use --to with one of: ${choices}`,
    },
  );
}
