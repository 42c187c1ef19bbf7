import { type ByteSource, readUpTo, UsageError, wrongFormat } from "@sciconv/model/internal";
import type { ConvertOptions, FormatName } from "../options.ts";
import { fits } from "./fits.ts";
import type { Format } from "./format.ts";
import { netcdf } from "./netcdf.ts";

export const FORMATS: readonly Format[] = [fits, netcdf];

export function formatNamed(name: string | undefined): Format | undefined {
  return FORMATS.find(({ names }) => names.some((candidate) => candidate === name));
}

/** The format of an input, told by its content, and the name of its variant. */
export async function formatOf(source: ByteSource, signal?: AbortSignal): Promise<[Format, FormatName]> {
  const head = await readUpTo(source, 0, 16, signal);
  for (const format of FORMATS) {
    const name = format.identify(head);
    if (name) return [format, name];
  }
  throw await wrongFormat(source, "a FITS or netCDF classic file");
}

function chooseFormat(to: string | undefined, path: string | undefined, extension: string): Format {
  const format =
    to === undefined
      ? FORMATS.find(({ extensions }) => Object.hasOwn(extensions, extension))
      : formatNamed(to);
  if (format) return format;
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

/** The format to write, from `to` or else the output's name, and the options with those that the name implies. */
export function settleOutput(given: ConvertOptions, path: string | undefined): [Format, ConvertOptions] {
  const [, extension = "", gz] =
    /(\.[^./]*?)?(\.gz)?$/.exec(path?.toLowerCase().replace(/^.*[\\/]/, "") ?? "") ?? [];
  if (extension === ".bz2")
    throw new UsageError("sciconv reads bzip2 but cannot write it", { file: path, hint: "Use .gz." });
  const format = chooseFormat(given.to, path, extension);
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const options: ConvertOptions = {
    gzip: gz !== undefined,
    ...format.extensions[extension],
    ...Object.fromEntries(stated),
  };
  const foreign = FORMATS.flatMap((other) => other.options).find(
    (name) => options[name] && !format.options.includes(name),
  );
  if (foreign)
    throw new UsageError(`the option ${foreign} does not apply to this output format`, { file: path });
  format.checkOptions?.(options);
  return [format, options];
}
