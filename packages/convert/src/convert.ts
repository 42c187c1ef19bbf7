import { writeGzipped } from "@sciconv/codecs";
import {
  type ByteSink,
  checkLimits,
  type Dataset,
  hearErrors,
  type Input,
  inFile,
  inputsOf,
  isOutputStream,
  isPath,
  LimitError,
  LossError,
  namesFolder,
  type Output,
  type Refusal,
  Surveyor,
  typedIfOutOfMemory,
  UnsupportedError,
  withOutput,
} from "@sciconv/model/internal";
import { readable, type Scope, toDataset } from "./draft.ts";
import { checkDraft, guardedProgress } from "./expansion.ts";
import { writeParts } from "./folder.ts";
import { hasWorldCoordinates } from "./formats/fits/meaning.ts";
import { type Candidate, chooseOutput, settleOutput } from "./formats/registry.ts";
import { lift } from "./lift.ts";
import { lower } from "./lower.ts";
import { isDataset, open } from "./open.ts";
import { type ConvertOptions, checkOptions } from "./options.ts";
import { type Context, WrongGuess } from "./passes/pass.ts";
import type { Report, ReportEntry } from "./report.ts";
import { transform } from "./transforms/index.ts";
import { selectedRefusals } from "./transforms/select.ts";

/** Has a dataset written, whole or in parts, and returns the name of the format that it was written in. */
type Deliver = (
  root: Scope,
  context: Context,
  write: (root: Scope, sink: ByteSink) => Promise<string>,
) => Promise<string>;

/**
 * Converts a file or dataset, in constant memory. An output file appears complete or not at all.
 * A dataset that is passed in stays open.
 */
export async function convert(
  input: Input | Dataset,
  output: Output,
  options: ConvertOptions = {},
): Promise<Report> {
  if (isOutputStream(output)) hearErrors(output);
  checkOptions(options);
  const path = isPath(output) ? String(output) : undefined;
  const candidates = settleOutput(options, path);
  const given = isDataset(input) ? input : undefined;
  const { signal, limits, http, openExternal } = options;
  checkLimits(limits);
  const dataset = given
    ? { ...given, guard: given.guard?.renewed(limits) }
    : await open(input as Input, { signal, limits, http, openExternal });
  const inputs = inputsOf(given ?? dataset);
  const attempt = (mayGuess: boolean): Promise<Report> =>
    withOutput(output, { ...options, inputs }, (sink) =>
      convertOnce(dataset, (root, _context, write) => write(root, sink), candidates, mayGuess),
    );
  try {
    const [[{ split }]] = candidates;
    if (split && path !== undefined && (await namesFolder(path))) {
      const deliver: Deliver = (root, context, write) =>
        writeParts(path, split(root, context), { ...options, inputs }, write);
      return await convertOnce(dataset, deliver, candidates, false);
    }
    // Only a file of our own can be thrown away and started again.
    return await attempt(path !== undefined).catch((error: unknown) => {
      if (error instanceof WrongGuess) return attempt(false);
      throw error;
    });
  } catch (error) {
    throw inFile(typedIfOutOfMemory(error), dataset.file);
  } finally {
    if (!given) await dataset.close();
  }
}

/** A part that we cannot read is passed over if the caller accepts the loss; damage only if the rest is whole. */
function checkRefusals(
  refused: readonly Refusal[],
  { lossy, salvage }: ConvertOptions,
  context: Context,
): void {
  const damage = refused.find(
    ({ error, skipped }) => error.code !== "unsupported" && error.code !== "loss" && !(skipped && salvage),
  );
  if (damage) throw damage.error;
  for (const { path, error, skipped } of refused) {
    if (error.code === "loss") {
      if (!lossy) throw new LossError(error.reason, { ...error, hint: "Use --lossy to accept that." });
      context.report("lost", path, error.reason);
      continue;
    }
    if (!lossy && error instanceof LimitError)
      throw new LimitError(error.reason, {
        ...error,
        hint: `${error.hint} Or use --lossy to convert the rest without it.`,
      });
    if (!lossy && !skipped)
      throw new UnsupportedError(error.reason, {
        ...error,
        hint: "Use --lossy to convert the rest without it.",
      });
    const at = skipped && error.offset !== undefined ? `, at byte ${error.offset},` : "";
    context.report("lost", path, `${error.place}${at} is left out: ${error.reason}`);
  }
}

async function convertOnce(
  dataset: Dataset,
  deliver: Deliver,
  candidates: readonly Candidate[],
  mayGuess: boolean,
): Promise<Report> {
  const [[, asked]] = candidates;
  const { signal, lossy = false } = asked;
  const { guard } = dataset;
  const onProgress = guardedProgress(guard, asked.onProgress);
  const entries = new Map<string, ReportEntry>();
  const context: Context = {
    signal,
    survey: new Surveyor(signal),
    report: (kind, path, message) =>
      void entries.set(`${path}\0${message}`, { kind, path: readable(path), message }),
  };
  const checkSelected = (selected?: Scope): void =>
    checkRefusals(selectedRefusals(dataset.refused, asked.select, selected), asked, context);
  checkSelected();
  const whole = await lift(dataset, context);
  await transform(whole, asked, context);
  checkDraft(guard, whole);
  // A selection brings coordinates along, which no pattern names.
  if (asked.select) checkSelected(whole);
  const to = await deliver(whole, context, async (root, sink) => {
    const [format, options] = chooseOutput(candidates, dataset.format, root);
    const target = await format.target(options, dataset.format, root);
    if (asked.coordinates && !target.derivesCoordinates && hasWorldCoordinates(root, true))
      context.report(
        "warning",
        "/",
        `its world coordinates stay keywords in ${target.label}; only netCDF and HDF5 get them as arrays`,
      );
    const residueName = options.residue === false ? undefined : format.residueName;
    await lower(root, target, residueName, { ...context, label: target.label, lossy, mayGuess });
    checkDraft(guard, root);

    const lost =
      [...entries.values()].find(({ kind }) => kind === "lost") ??
      dataset.warnings.find(({ omits }) => omits);
    if (lost && options.strict) {
      const place = lost.path === "/" ? undefined : lost.path;
      throw new LossError(lost.message, { place, hint: "Nothing is written, because of --strict." });
    }
    const write = (plain: ByteSink): Promise<string> =>
      target.write(toDataset(root, dataset.file), plain, { signal, onProgress });
    return options.gzip ? writeGzipped(sink, signal, write) : write(sink);
  });
  const warnings = dataset.warnings.map(
    ({ path, message }): ReportEntry => ({ kind: "warning", path, message }),
  );
  return { from: dataset.format, to, entries: [...warnings, ...entries.values()] };
}
