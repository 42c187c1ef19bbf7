import { UsageError } from "../errors.ts";
import type { FolderEntry, FolderOutput } from "../io/folder.ts";

function noFolders(location: string | URL): UsageError {
  return new UsageError("folders can only be used in Node", { file: String(location) });
}

export async function namesFolder(_location: string): Promise<boolean> {
  return false;
}

export async function listFolder(location: string | URL): Promise<FolderEntry[]> {
  throw noFolders(location);
}

export function createFolderOutput(
  location: string,
  _force: boolean,
  _inputs: readonly string[],
): FolderOutput {
  throw noFolders(location);
}
