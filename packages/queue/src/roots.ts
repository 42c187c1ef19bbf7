// Whoever can write to Redis can name any path, so a worker holds each job to its own roots.
import { realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { isWithin, realPlace, stagingFolder, stateFolder, type Task } from "@sciconv/batch/internal";
import { UsageError } from "@sciconv/model/internal";

export async function realRoots(roots: readonly string[]): Promise<string[]> {
  if (!Array.isArray(roots) || roots.length === 0) throw new UsageError("a worker needs at least one root");
  const resolveRoot = async (root: string): Promise<string> => {
    const real = root ? await realpath(root).catch(() => undefined) : undefined;
    if (real === undefined || !(await stat(real)).isDirectory())
      throw new UsageError("a root must be a folder that exists", { file: root });
    return real;
  };
  return Promise.all(roots.map(resolveRoot));
}

/** The first path that the task would touch and that, with its links followed, is under no root. */
export function pathOutside(task: Task, roots: readonly string[]): string | undefined {
  const { inputRoot, outputRoot, external } = task;
  const target = join(outputRoot, task.output);
  const touched = [
    join(inputRoot, task.input),
    target,
    join(target, ".."),
    stateFolder(outputRoot),
    stagingFolder(outputRoot),
    external,
  ];
  return touched.find((path) => path !== undefined && !roots.some((root) => isWithin(realPlace(path), root)));
}
