// Outputs are written in folders below `.sciconv/tmp`, so whatever a killed process leaves is in one place.
import { randomUUID } from "node:crypto";
import { lstatSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { OWN_FOLDER } from "../paths.ts";
import { digest } from "../stored/marks.ts";

/** Digests of the output's name and of the host's, and the process id. */
const NAME = /^([\da-f]{16})-([\da-f]{16})-(\d+)-/;
/** Another machine's folder is taken for dead when nothing in it has been written for this long. */
const ABANDONED_MS = 24 * 3_600_000;

const HOST = digest(hostname());

export function stagingFolder(outputRoot: string): string {
  return join(outputRoot, OWN_FOLDER, "tmp");
}

export function createStage(outputRoot: string, output: string): string {
  const stage = join(
    stagingFolder(outputRoot),
    `${digest(output)}-${HOST}-${process.pid}-${randomUUID().slice(0, 8)}`,
  );
  mkdirSync(stage, { recursive: true });
  return stage;
}

/** It only tidies, and others may be doing the same, so it does not fail. */
function removeStages(outputRoot: string, test: (parts: readonly string[], path: string) => boolean): void {
  const folder = stagingFolder(outputRoot);
  const tolerate = (work: () => void): void => {
    try {
      work();
    } catch {}
  };
  tolerate(() => {
    for (const name of readdirSync(folder)) {
      const [parts, path] = [NAME.exec(name), join(folder, name)];
      tolerate(() => parts && test(parts.slice(1), path) && rmSync(path, { recursive: true, force: true }));
    }
  });
}

/** Once an output is in place, every other attempt at it is of no use. */
export function removeStagesOf(outputRoot: string, output: string): void {
  const wanted = digest(output);
  removeStages(outputRoot, ([name]) => name === wanted);
}

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container, there may be nobody to clear away an orphan that has died.
    return process.platform !== "linux" || !/\) Z [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

export function removeDeadStages(outputRoot: string): void {
  removeStages(outputRoot, ([, host, pid], path) => {
    if (host === HOST && !isAlive(Number(pid))) return true;
    return ["", ...readdirSync(path)].every(
      (name) => Date.now() - lstatSync(join(path, name)).mtimeMs > ABANDONED_MS,
    );
  });
}
