// A batch from start to end, whoever performs its tasks.
import { lstat, mkdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { abortable } from "@sciconv/model/internal";
import { attempt, toPath } from "@sciconv/model/node";
import type { BatchOptions, BatchSummary } from "./options.ts";
import { OWN_FOLDER } from "./paths.ts";
import { createFilter } from "./plan/filter.ts";
import { Plan, type Step } from "./plan/plan.ts";
import type { Outcome } from "./run/outcome.ts";
import type { Runner } from "./run/pool.ts";
import { removeDeadStages } from "./run/staging.ts";
import { type Settings, settle } from "./settings.ts";
import { type Log, openLog } from "./stored/log.ts";
import { freshMark, ownMark, recipeOf, stampOf } from "./stored/marks.ts";
import { loadMarks, Marks, stateFolder } from "./stored/state.ts";
import type { Task } from "./stored/task.ts";
import { Tally } from "./tally.ts";

/** Returns the task for a file, unless its output is up to date. */
function assessor(
  settings: Settings,
  marks: Marks,
): (input: string, output: string) => Promise<Task | undefined> {
  const { inputRoot, outputRoot, conversion, external, fileTimeout: timeout, force } = settings;
  const recipe = recipeOf(conversion, external !== undefined);
  return async (input, output) => {
    const task: Task = { version: 1, inputRoot, outputRoot, input, output, conversion, external, timeout };
    if (force) return { ...task, replaces: true };
    // Whatever is wrong with either file, the worker meets it too, and says so.
    const made = await lstat(join(outputRoot, output), { bigint: true }).then(stampOf, () => undefined);
    if (made === undefined || !marks.has(ownMark(task, made))) return task;
    const source = await stat(join(inputRoot, input), { bigint: true }).then(stampOf, () => "");
    return marks.has(freshMark(task, made, source, recipe)) ? undefined : { ...task, replaces: made };
  };
}

async function work(settings: Settings, plan: Plan, runner: Runner, tally: Tally): Promise<void> {
  const assess = assessor(settings, settings.force ? new Marks() : await loadMarks(settings.outputRoot));
  const outcomeOf = async (step: Step): Promise<Outcome | "upToDate"> => {
    if ("setback" in step) return step.setback;
    const task = await assess(step.input, step.output);
    return task ? runner.run(task) : "upToDate";
  };
  const steps = plan.steps();
  let isOver = false;
  const lane = async (): Promise<void> => {
    for await (const step of steps) {
      const outcome = isOver ? undefined : await outcomeOf(step);
      if (outcome === undefined || isOver || settings.signal?.aborted) return;
      tally.add(step.input, step.output, outcome);
    }
  };
  try {
    await abortable(settings.signal, () => Promise.all(Array.from({ length: runner.capacity }, lane)));
  } finally {
    isOver = true;
  }
}

/** Each shard has a log of its own, since machines cannot safely add to one file over NFS. */
function usualLog(output: string, shard: BatchOptions["shard"]): string {
  return join(output, OWN_FOLDER, shard ? `log-${shard.index}-of-${shard.count}.jsonl` : "log.jsonl");
}

export async function conduct(
  input: string | URL,
  output: string | URL,
  options: BatchOptions,
  createRunner: () => Runner | Promise<Runner>,
): Promise<BatchSummary> {
  const settings = await settle(input, output, options);
  const { outputRoot, signal } = settings;
  const filter = await createFilter(settings);
  signal?.throwIfAborted();
  const runner = await createRunner();
  let log: Log | undefined;
  try {
    await attempt("create", toPath(output), mkdir(stateFolder(outputRoot), { recursive: true }));
    if (options.log !== false) log = await openLog(options.log ?? usualLog(toPath(output), options.shard));
    const [plan, tally] = [new Plan(settings, filter), new Tally(settings, log)];
    await plan.survey(tally);
    removeDeadStages(outputRoot);
    await work(settings, plan, runner, tally);
    return tally.finish();
  } finally {
    await runner.close();
    removeDeadStages(outputRoot);
    await log?.close();
  }
}
