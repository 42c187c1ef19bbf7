// `pull --to`: the one place where SDTP meets the file formats.
import { stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { outputExtension, soundsLikeData } from "@sciconv/batch/internal";
import { convert, type FormatName, type Limits } from "@sciconv/convert";
import { checkLimits, WrongFormatError } from "@sciconv/model/internal";
import type { LogEntry, PullOptions } from "@sciconv/sdtp";

/** A file this short cannot even say what format it has. */
const SIGNATURE_BYTES = 8;

export function converterTo(
  format: string,
  limits: Limits | undefined,
  onLog: (entry: LogEntry) => void,
  signal: AbortSignal,
): PullOptions["derive"] {
  const to = format.toLowerCase() as FormatName;
  const extension = outputExtension({ to });
  checkLimits(limits);
  const warn = (message: string): void =>
    onLog({ time: new Date().toISOString(), level: "warning", message });
  return async (path, folder) => {
    const name = basename(path);
    try {
      // Added, not swapped: a.fits and a.h5 must not both become a.nc, which the provider may also send.
      const { entries } = await convert(path, join(folder, name + extension), { to, limits, signal });
      for (const { kind, path: place, message } of entries.filter(({ kind }) => kind !== "changed"))
        warn(`${path}: ${kind === "lost" ? "lost: " : ""}${place === "/" ? "" : `${place}: `}${message}`);
    } catch (error) {
      if (!(error instanceof WrongFormatError) && (await stat(path)).size > SIGNATURE_BYTES) throw error;
      if (soundsLikeData(name)) warn(`passed through, despite its name: ${(error as Error).message}`);
    }
  };
}
