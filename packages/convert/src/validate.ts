import { openWith } from "@sciconv/codecs";
import { isFits } from "@sciconv/fits/internal";
import {
  DamagedInputError,
  type Finding,
  FindingLog,
  type Input,
  type OpenOptions,
  type OpenSource,
  readUpTo,
  UsageError,
  wrongFormat,
} from "@sciconv/model/internal";
import { variantOf } from "@sciconv/netcdf-classic/internal";
import type { FormatName } from "./options.ts";

const PROFILES = ["gbt37846", "japan1993"] as const;

export interface ValidateOptions extends OpenOptions {
  /** Further rules for a FITS file: GB/T 37846, or the header items of the 1993 Japanese guide. */
  readonly profile?: (typeof PROFILES)[number];
}

export interface Validation {
  /** Undefined if the compression around the file is too damaged to tell. */
  readonly format: FormatName | undefined;
  /** No finding is an error. */
  readonly valid: boolean;
  readonly findings: readonly Finding[];
}

/** A misspelt profile must not pass for a clean result. */
function checkRequest(options: ValidateOptions): void {
  if (typeof options !== "object" || !options) throw new UsageError("the options must be an object");
  const { profile, signal, ...rest } = options;
  const [stray] = Object.keys(rest);
  if (stray)
    throw new UsageError(`validate has no option ${stray}`, { hint: "Choose from: profile, signal" });
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw new UsageError("the option signal has the wrong type");
  if (profile !== undefined && !PROFILES.includes(profile)) {
    throw new UsageError(`there is no profile "${profile}"`, { hint: `Choose from: ${PROFILES.join(", ")}` });
  }
}

/** The checkers are loaded here, so that no other call pays for them. */
async function check(
  source: OpenSource,
  log: FindingLog,
  { profile, signal }: ValidateOptions,
): Promise<FormatName> {
  const head = await readUpTo(source, 0, 16, signal);
  if (isFits(head)) {
    const { validateFits } = await import("@sciconv/fits/validate");
    await validateFits(source, log, profile, signal);
    return "fits";
  }
  const variant = variantOf(head);
  if (!variant) throw await wrongFormat(source, "a FITS or netCDF classic file");
  if (profile) throw new UsageError(`the profile ${profile} is for FITS, not netCDF`, { file: source.name });
  const { validateNetcdf } = await import("@sciconv/netcdf-classic/validate");
  await validateNetcdf(source, variant, log, signal);
  return variant;
}

/** Checks a file, also inside gzip or bzip2, against its standard. Damage is reported, not thrown. */
export async function validate(input: Input, options: ValidateOptions = {}): Promise<Validation> {
  checkRequest(options);
  const log = new FindingLog();
  let unwrapped = false;
  let format: FormatName | undefined;
  try {
    format = await openWith(input, options.signal, async (source) => {
      unwrapped = true;
      const found = await check(source, log, options);
      await source.close();
      return found;
    });
  } catch (error) {
    if (unwrapped || !(error instanceof DamagedInputError)) throw error;
    log.add({ severity: "error", place: {}, clause: "whole-file compression", message: error.reason });
  }
  return { format, valid: log.errors === 0, findings: log.findings() };
}
