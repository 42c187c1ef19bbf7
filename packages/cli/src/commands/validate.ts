import {
  type Finding,
  type Limits,
  SciconvError,
  UsageError,
  type ValidateOptions,
  type Validation,
  validate,
} from "@sciconv/convert";
import { withoutSecrets } from "@sciconv/model/internal";
import { type HttpFlags, httpOptions } from "../http-flags.ts";
import { inputNamed, STANDARD_STREAM } from "../standard-streams.ts";
import { plural, printable, printVerdict, say, toJson } from "../terminal.ts";

export interface ValidateFlags extends HttpFlags {
  readonly profile?: ValidateOptions["profile"];
  readonly json?: boolean;
  readonly limit?: Limits;
}

/** `error` says why a file could not be checked at all. */
type Outcome = Validation & { readonly file: string; readonly error?: string };

function placeOf({ place, offset }: Finding): string {
  const part = (noun: string, which: number | string | undefined, name?: string): string =>
    which === undefined ? "" : `${noun} ${which}${name ? ` (${name})` : ""}`;
  return [
    part("HDU", place.hdu, place.extname),
    part("card", place.card, place.keyword) || part("keyword", place.keyword),
    part("record", place.record),
    part("row", place.row),
    part("column", place.column),
    part("dimension", place.dimension),
    part("variable", place.variable),
    part("attribute", place.attribute),
    part("byte", offset),
  ]
    .filter(Boolean)
    .join(", ");
}

function linesOf({ file, format, valid, findings }: Outcome): string[] {
  const count = (severity: Finding["severity"]): number =>
    findings.filter((finding) => finding.severity === severity).length;
  const totals = [
    count("error") && plural(count("error"), "error"),
    count("warning") && plural(count("warning"), "warning"),
    count("advice") && `${plural(count("advice"), "piece")} of advice`,
  ];
  const verdict = [valid ? "valid" : "invalid", format].filter(Boolean).join(" ");
  return [
    `${file}: ${[verdict, ...totals].filter(Boolean).join(", ")}`,
    ...findings.map((finding) => {
      const parts = [finding.severity, placeOf(finding), finding.message];
      return `  ${parts.filter(Boolean).join(": ")} [${finding.clause}]`;
    }),
  ];
}

export async function runValidate(
  files: readonly string[],
  { profile, json, limit: limits, ...flags }: ValidateFlags,
  signal: AbortSignal,
): Promise<void> {
  if (files.indexOf(STANDARD_STREAM) !== files.lastIndexOf(STANDARD_STREAM))
    throw new UsageError("standard input can be read only once");
  const outcomes: Outcome[] = [];
  let status = 0;
  const http = await httpOptions(flags);
  for (const name of files) {
    const file = withoutSecrets(name);
    let outcome: Outcome;
    try {
      outcome = {
        file,
        ...(await validate(inputNamed(name), { profile, signal, limits, http })),
      };
    } catch (error) {
      // A mistake that names no file would be the same for all of them.
      if (!(error instanceof SciconvError) || (error instanceof UsageError && !error.file)) throw error;
      signal.throwIfAborted();
      say(`sciconv: ${error.message}`);
      if (error instanceof UsageError) status = 2;
      outcome = { file, format: undefined, valid: false, findings: [], error: error.message };
    }
    if (!outcome.valid) status ||= 1;
    if (json) outcomes.push(outcome);
    else if (!outcome.error) await printVerdict(`${linesOf(outcome).map(printable).join("\n")}\n`);
  }
  if (json)
    await printVerdict(toJson(outcomes.map((outcome) => ({ ...outcome, format: outcome.format ?? null }))));
  process.exitCode = status;
}
