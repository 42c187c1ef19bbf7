// Converts one file and records it. The process does nothing else meanwhile, so short calls are synchronous.
import {
  type BigIntStats,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { convert, type Input } from "@sciconv/convert";
import { IoError, openSource, ranges, readBytes, WrongFormatError } from "@sciconv/model/internal";
import { externalFilesIn } from "@sciconv/model/node";
import { isWithin, realPlace } from "../paths.ts";
import { soundsLikeData } from "../plan/names.ts";
import { freshMark, ownMark, recipeOf, stampOf } from "../stored/marks.ts";
import { record } from "../stored/state.ts";
import type { Task } from "../stored/task.ts";
import { fail, failure, type Outcome, skip } from "./outcome.ts";
import { createStage, removeStagesOf } from "./staging.ts";

const BIG = { bigint: true } as const;

/** The input may lie inside the output folder, and links in that folder can lead anywhere. */
function landsOnInputs({ inputRoot, outputRoot }: Task, target: string): boolean {
  const [inputs, outputs, folder] = [inputRoot, outputRoot, dirname(target)].map(realPlace);
  return isWithin(folder, inputs) && !(isWithin(outputs, inputs) && isWithin(folder, outputs));
}

async function haveSameBytes(one: string, other: string, signal: AbortSignal): Promise<boolean> {
  const first = await openSource(one);
  try {
    const second = await openSource(other);
    try {
      if (first.size !== second.size) return false;
      for (const [offset, length] of ranges(first.size, 1 << 20)) {
        const [a, b] = await Promise.all(
          [first, second].map((source) => readBytes(source, offset, length, signal)),
        );
        if (Buffer.compare(a, b) !== 0) return false;
      }
      return true;
    } finally {
      await second.close();
    }
  } finally {
    await first.close();
  }
}

/** A link, unlike a rename, fails if the name has been taken meanwhile. Some file systems have none. */
function move(from: string, target: string, replace: boolean): void {
  if (!replace) {
    try {
      linkSync(from, target);
      return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EEXIST") throw error;
    }
  }
  renameSync(from, target);
}

/** The mark is recorded first: it matches nothing until the file is in place, and no kill can come between. */
function publish(
  staged: string,
  target: string,
  replace: boolean,
  mark: (output: BigIntStats) => void,
): void {
  mkdirSync(dirname(target), { recursive: true });
  mark(statSync(staged, BIG));
  try {
    move(staged, target, replace);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EXDEV") throw error;
    // The folder is on another file system.
    const copy = join(dirname(target), `.sciconv-${basename(dirname(staged))}.tmp`);
    try {
      copyFileSync(staged, copy);
      mark(statSync(copy, BIG));
      move(copy, target, replace);
    } finally {
      rmSync(copy, { force: true });
    }
  }
}

async function convertVia(staged: string, task: Task, signal: AbortSignal): Promise<Outcome> {
  const { inputRoot, outputRoot, conversion, external, replaces } = task;
  const [source, target] = [join(inputRoot, task.input), join(outputRoot, task.output)];
  const before = statSync(source, BIG);
  const isData = soundsLikeData(basename(source));
  if (before.size === 0n && !isData) return skip("not-data", "it is empty");
  const [findExternal, inputs] = [await externalFilesIn(external), [source]];
  const openExternal = async (name: string): Promise<Input | undefined> => {
    const found = await findExternal?.(name);
    if (typeof found === "string") inputs.push(found);
    return found;
  };
  const report = await convert(source, staged, {
    ...conversion,
    force: true,
    signal,
    openExternal: findExternal && openExternal,
  }).catch((error: unknown) => {
    if (error instanceof WrongFormatError && error.file === source && !isData) return error;
    throw error;
  });
  if (report instanceof WrongFormatError) return skip("not-data", report.reason);
  if (stampOf(statSync(source, BIG)) !== stampOf(before))
    throw new IoError("the file changed while it was being converted", { file: source });

  const recipe = recipeOf(conversion, external !== undefined);
  const mark = (output: BigIntStats): void => {
    const stamp = stampOf(output);
    record(outputRoot, ownMark(task, stamp), freshMark(task, stamp, stampOf(before), recipe));
  };
  const existing = lstatSync(target, { ...BIG, throwIfNoEntry: false });
  if (landsOnInputs(task, target)) return fail("exists", `${target}: the output would lie among the inputs`);
  if (existing && (!existing.isFile() || inputs.map(realPlace).includes(realPlace(target))))
    return fail("exists", `${target}: the output's name is that of a folder, a link or an input`);
  if (!existing || replaces === true || replaces === stampOf(existing))
    publish(staged, target, existing !== undefined, mark);
  // Output is deterministic, so ours is known by its bytes when the state is lost, or a job is run twice.
  else if (await haveSameBytes(staged, target, signal)) mark(existing);
  else
    return fail(
      "exists",
      `${target}: the output exists, and has been edited or is not from a batch. Use --force to replace it.`,
    );
  return { status: "converted", entries: report.entries.filter(({ kind }) => kind !== "changed") };
}

export async function perform(task: Task, signal: AbortSignal): Promise<Outcome> {
  let stage: string | undefined;
  try {
    stage = createStage(task.outputRoot, task.output);
    // Under its own name, whose extension may imply options.
    const outcome = await convertVia(join(stage, basename(task.output)), task, signal);
    if (outcome.status === "converted") removeStagesOf(task.outputRoot, task.output);
    return outcome;
  } catch (error) {
    return failure(error);
  } finally {
    if (stage) rmSync(stage, { recursive: true, force: true });
  }
}
