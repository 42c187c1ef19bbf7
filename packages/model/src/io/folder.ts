// Folders, for formats that are kept as trees of files. Only Node has them.
import * as platform from "#folders";
import type { ByteSink } from "./sink.ts";

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  readonly isFolder: boolean;
}

/** Files that appear under their names only when all are committed. */
export interface FolderOutput {
  /** `path` is below the folder, with slashes. */
  add<T>(path: string, write: (sink: ByteSink) => Promise<T>): Promise<T>;
  commit(): Promise<void>;
  discard(): Promise<void>;
}

// Not re-exports: published declarations cannot resolve #folders.
/** Whether an output's name ends in a slash, or is that of a folder. */
export const namesFolder: (location: string) => Promise<boolean> = platform.namesFolder;
export const listFolder: (location: string | URL) => Promise<FolderEntry[]> = platform.listFolder;
export const createFolderOutput: (
  location: string,
  force: boolean,
  inputs: readonly string[],
) => FolderOutput = platform.createFolderOutput;
