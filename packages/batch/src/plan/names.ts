// What an input's output is called.
import { FORMATS, settleOutput } from "@sciconv/convert/internal";
import { UsageError } from "@sciconv/model/internal";
import type { BatchOptions } from "../options.ts";

const USUAL: Readonly<Record<string, string>> = {
  fits: ".fits",
  cdf1: ".nc",
  cdf2: ".nc",
  cdf5: ".nc",
  netcdf4: ".nc",
  hdf5: ".h5",
  mdv: ".mdv",
  datamap: ".dmap",
};

/** Of our own formats only: a worker process knows no others, and names must not depend on the caller. */
const DATA_EXTENSIONS = new Set(
  FORMATS.filter(({ names }) => Object.hasOwn(USUAL, names[0])).flatMap(({ extensions }) =>
    Object.keys(extensions),
  ),
);

export function outputExtension({ to, extension, gzip }: BatchOptions): string {
  if (!Object.hasOwn(USUAL, to)) {
    settleOutput({ to }, undefined);
    throw new UsageError(`a batch runs in processes of its own, where the format ${to} is not registered`);
  }
  return extension ?? USUAL[to] + (gzip ? ".gz" : "");
}

function withoutDataExtension(name: string): string {
  const dot = name.lastIndexOf(".");
  return dot > 0 && DATA_EXTENSIONS.has(name.slice(dot).toLowerCase()) ? name.slice(0, dot) : name;
}

/** Only an extension that names a format goes: the ends of `src.pha` and `run.002` tell files apart. */
export function stemOf(name: string): string {
  const plain = name.replace(/(?<=.)\.(gz|bz2)$/is, "");
  const stem = withoutDataExtension(plain);
  return /\.fz$/i.test(plain) ? withoutDataExtension(stem) : stem;
}

/** Whether its name promises data, so that it is a failure if it holds none that we can read. */
export function soundsLikeData(name: string): boolean {
  const plain = name.replace(/\.(gz|bz2|z|xz|zst|zip)$/i, "");
  return withoutDataExtension(plain) !== plain;
}
