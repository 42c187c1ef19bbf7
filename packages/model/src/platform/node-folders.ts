import { mkdir, readdir, rmdir } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import type { FolderEntry, FolderOutput } from "../io/folder.ts";
import type { PendingFile } from "../io/sink.ts";
import { attempt, createFile, statIfAny, toPath } from "./node.ts";

async function isFolder(path: string): Promise<boolean> {
  return (await statIfAny(path))?.isDirectory() ?? false;
}

export async function namesFolder(location: string): Promise<boolean> {
  const path = toPath(location);
  return path.endsWith("/") || path.endsWith(sep) || isFolder(path);
}

export async function listFolder(location: string | URL): Promise<FolderEntry[]> {
  const folder = toPath(location);
  const entries = await attempt("list", folder, readdir(folder, { withFileTypes: true }));
  return Promise.all(
    entries.map(async (entry) => {
      const path = join(folder, entry.name);
      return {
        name: entry.name,
        path,
        isFolder: entry.isSymbolicLink() ? await isFolder(path) : entry.isDirectory(),
      };
    }),
  );
}

export function createFolderOutput(
  location: string,
  force: boolean,
  inputs: readonly string[],
): FolderOutput {
  const files: PendingFile[] = [];
  /** The folders that were not there before, parents first. */
  const made: string[] = [];
  const ensure = async (folder: string): Promise<void> => {
    if (await isFolder(folder)) return;
    if (dirname(resolve(folder)) !== resolve(folder)) await ensure(dirname(resolve(folder)));
    // "recursive", so that it is no error if another process has just made it.
    await attempt("create", folder, mkdir(folder, { recursive: true }));
    made.push(folder);
  };
  return {
    async add(path, write) {
      const target = join(toPath(location), path);
      await ensure(dirname(target));
      const file = await createFile(target, force, inputs);
      files.push(file);
      const result = await write(file);
      await file.finish();
      return result;
    },
    async commit() {
      for (const file of files) await file.commit();
    },
    async discard() {
      for (const file of files) await file.discard();
      for (const folder of made.reverse()) await rmdir(folder).catch(() => {});
    },
  };
}
