import { openWith } from "@sciconv/codecs";
import { DamagedInputError, type Finding, FindingLog, type Input, UsageError } from "@sciconv/model/internal";
import { FORMATS, formatOf } from "./formats/registry.ts";
import { checkValidateOptions, type FormatName, type ValidateOptions } from "./options.ts";

/** What `validate` found. */
export interface Validation {
  /** Undefined if the compression around the file is too damaged to tell. */
  readonly format: FormatName | undefined;
  /** No finding is an error. */
  readonly valid: boolean;
  readonly findings: readonly Finding[];
}

/** Checks a file, also inside gzip or bzip2, against its standard. Damage is reported, not thrown. */
export async function validate(input: Input, options: ValidateOptions = {}): Promise<Validation> {
  checkValidateOptions(options);
  const { profile, signal } = options;
  const known = FORMATS.flatMap(({ profiles }) => profiles);
  if (profile !== undefined && !known.includes(profile))
    throw new UsageError(`there is no profile "${profile}"`, { hint: `Choose from: ${known.join(", ")}` });

  const log = new FindingLog();
  let unwrapped = false;
  let found: FormatName | undefined;
  try {
    found = await openWith(input, options, async (source) => {
      unwrapped = true;
      const [format, name] = await formatOf(source, signal);
      if (profile && !format.profiles.includes(profile))
        throw new UsageError(`the profile ${profile} does not apply to a ${name} file`, {
          file: source.name,
        });
      const exact = await format.validate(source, name, log, options);
      await source.close();
      return exact ?? name;
    });
  } catch (error) {
    if (unwrapped || !(error instanceof DamagedInputError)) throw error;
    log.add({ severity: "error", place: {}, clause: "whole-file compression", message: error.reason });
  }
  signal?.throwIfAborted();
  return { format: found, valid: log.errors === 0, findings: log.findings() };
}
