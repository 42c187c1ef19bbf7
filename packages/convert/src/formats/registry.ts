import { type ByteSource, readUpTo, UsageError, wrongFormat } from "@sciconv/model/internal";
import type { Scope } from "../draft.ts";
import type { ConvertOptions, FormatName } from "../options.ts";
import { datamap } from "./datamap/datamap.ts";
import { fits } from "./fits/fits.ts";
import type { Format } from "./format.ts";
import { hdf5 } from "./hdf5/hdf5.ts";
import { mdv } from "./mdv/mdv.ts";
import { netcdf } from "./netcdf/netcdf.ts";

/** HDF5 is the last of ours, since telling it may take more than the first bytes. `registerFormat` adds more. */
export const FORMATS: Format[] = [fits, netcdf, mdv, datamap, hdf5];

/** A format that the output could have, and the options with those that its name implies. */
export type Candidate = readonly [Format, ConvertOptions];

export function formatNamed(name: string | undefined): Format | undefined {
  return FORMATS.find(({ names }) => names.some((candidate) => candidate === name));
}

/** The format of an input, told by its content, and the name of its variant. */
export async function formatOf(source: ByteSource, signal?: AbortSignal): Promise<[Format, FormatName]> {
  const head = await readUpTo(source, 0, 16, signal);
  for (const format of FORMATS) {
    const name = await format.identify(head, source, signal);
    if (name) return [format, name];
  }
  throw await wrongFormat(source, "a FITS, netCDF, HDF5, MDV or DataMap file");
}

function formatsFor(to: string | undefined, path: string | undefined, extension: string): Format[] {
  const formats = FORMATS.filter(({ extensions, names }) =>
    to === undefined ? Object.hasOwn(extensions, extension) : names.includes(to),
  );
  if (formats.length > 0) return formats;
  const choices = FORMATS.flatMap(({ names }) => names).join(", ");
  if (to !== undefined)
    throw new UsageError(`sciconv cannot write the format "${to}"`, { hint: `Choose from: ${choices}` });
  throw new UsageError(
    path ? "the extension does not name a format that sciconv writes" : "the output's format is not given",
    {
      file: path,
      hint: `Use --to, or the option "to", with one of: ${choices}`,
    },
  );
}

/** The formats that `to`, or else the output's name, allows. Throws if the options fit none. */
export function settleOutput(given: ConvertOptions, path: string | undefined): Candidate[] {
  const [, extension = "", gz] =
    /(\.[^./]*?)?(\.gz)?$/.exec(path?.toLowerCase().replace(/^.*[\\/]/, "") ?? "") ?? [];
  if (extension === ".bz2")
    throw new UsageError("sciconv reads bzip2 but cannot write it", { file: path, hint: "Use .gz." });
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const all = formatsFor(given.to, path, extension).map(
    (format): Candidate => [format, { gzip: gz !== undefined, ...format.extensions[extension], ...stated }],
  );
  const foreignOption = ([format, options]: Candidate): string | undefined =>
    FORMATS.flatMap((other) => other.options).find((name) => options[name] && !format.options.includes(name));
  const candidates = all.filter((candidate) => !foreignOption(candidate));
  if (candidates.length === 0)
    throw new UsageError(`the option ${foreignOption(all[0])} does not apply to this output format`, {
      file: path,
    });
  for (const [format, options] of candidates) format.checkOptions?.(options);
  return candidates;
}

/** Of formats that share an extension: the input's own, else the one that the data first came from, else the first. */
export function chooseOutput(
  candidates: readonly Candidate[],
  input: string | undefined,
  root: Scope,
): Candidate {
  const own = candidates.find(([{ names }, { to }]) => (to ? [to] : names).some((name) => name === input));
  return own ?? candidates.find(([format]) => format.isOriginOf?.(root)) ?? candidates[0];
}
