import { writeGzipped } from "@sciconv/codecs";
import {
  type ByteSink,
  type Dataset,
  type Input,
  inFile,
  isPath,
  LossError,
  type Output,
  Surveyor,
  UnsupportedError,
  withOutput,
} from "@sciconv/model/internal";
import { readable, toDataset } from "./draft.ts";
import { type Candidate, chooseOutput, settleOutput } from "./formats/registry.ts";
import { lift } from "./lift.ts";
import { lower } from "./lower.ts";
import { open } from "./open.ts";
import { type ConvertOptions, checkOptions } from "./options.ts";
import { type Context, WrongGuess } from "./passes/pass.ts";
import type { Report, ReportEntry } from "./report.ts";

/**
 * Converts a file or dataset, in constant memory. An output file appears complete or not at all.
 * A dataset that is passed in stays open.
 */
export async function convert(
  input: Input | Dataset,
  output: Output,
  options: ConvertOptions = {},
): Promise<Report> {
  checkOptions(options);
  const path = isPath(output) ? String(output) : undefined;
  const candidates = settleOutput(options, path);
  const given = typeof input === "object" && input !== null && "variables" in input ? input : undefined;
  const dataset =
    given ?? (await open(input as Input, { signal: options.signal, openExternal: options.openExternal }));
  const attempt = (mayGuess: boolean): Promise<Report> =>
    withOutput(output, { ...options, input: dataset.file }, (sink) =>
      convertOnce(dataset, sink, candidates, mayGuess),
    );
  try {
    // Only a file of our own can be thrown away and started again.
    return await attempt(path !== undefined).catch((error: unknown) => {
      if (error instanceof WrongGuess) return attempt(false);
      throw error;
    });
  } catch (error) {
    throw inFile(error, dataset.file);
  } finally {
    if (!given) await dataset.close();
  }
}

/** Damage is never passed over. A part that we cannot read is, if the caller accepts the loss. */
function checkRefusals({ refused }: Dataset, lossy: boolean, context: Context): void {
  const damage = refused.find(({ error }) => error.code !== "unsupported" && error.code !== "loss");
  if (damage) throw damage.error;
  for (const { path, error } of refused) {
    if (error.code === "loss") {
      if (!lossy) throw new LossError(error.reason, { ...error, hint: "Use --lossy to accept that." });
      context.report("lost", path, error.reason);
      continue;
    }
    if (!lossy)
      throw new UnsupportedError(error.reason, {
        ...error,
        hint: "Use --lossy to convert the rest without it.",
      });
    context.report("lost", path, `${error.place} is left out: ${error.reason}`);
  }
}

async function convertOnce(
  dataset: Dataset,
  sink: ByteSink,
  candidates: readonly Candidate[],
  mayGuess: boolean,
): Promise<Report> {
  const { signal, onProgress, lossy = false } = candidates[0][1];
  const entries = new Map<string, ReportEntry>();
  const context: Context = {
    signal,
    survey: new Surveyor(signal),
    report: (kind, path, message) =>
      void entries.set(`${path}\0${message}`, { kind, path: readable(path), message }),
  };
  checkRefusals(dataset, lossy, context);
  const root = await lift(dataset, context);
  const [format, options] = chooseOutput(candidates, dataset.format, root);
  const target = await format.target(options, dataset.format, root);
  const residueName = options.residue === false ? undefined : format.residueName;
  await lower(root, target, residueName, { ...context, label: target.label, lossy, mayGuess });

  const lost =
    [...entries.values()].find(({ kind }) => kind === "lost") ?? dataset.warnings.find(({ omits }) => omits);
  if (lost && options.strict) {
    const place = lost.path === "/" ? undefined : lost.path;
    throw new LossError(lost.message, { place, hint: "Nothing is written, because of --strict." });
  }
  const write = (plain: ByteSink): Promise<string> =>
    target.write(toDataset(root, dataset.file), plain, { signal, onProgress });
  const to = await (options.gzip ? writeGzipped(sink, signal, write) : write(sink));
  const warnings = dataset.warnings.map(
    ({ path, message }): ReportEntry => ({ kind: "warning", path, message }),
  );
  return { from: dataset.format, to, entries: [...warnings, ...entries.values()] };
}
