import { realpathSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";

/** In the output folder: the state, the logs and the files that are being written. */
export const OWN_FOLDER = ".sciconv";

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** Where an absolute path leads, whether or not it exists yet. */
export function realPlace(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(realPlace(dirname(path)), basename(path));
  }
}
