import { realpath, stat } from "node:fs/promises";
import { basename, join, sep } from "node:path";
import { UsageError } from "../errors.ts";
import type { OpenOptions } from "../io/source.ts";

/** Looks for the files that an input names in `folder`, and never outside it, whatever a name says. */
export async function externalFilesIn(folder: string | undefined): Promise<OpenOptions["openExternal"]> {
  if (folder === undefined) return undefined;
  const root = await realpath(folder).catch(() => undefined);
  if (root === undefined || !(await stat(root)).isDirectory())
    throw new UsageError("--external needs a folder that exists", { file: folder });
  return async (name) => {
    // A name may be a path on the machine that wrote the file.
    for (const candidate of [name, basename(name.replaceAll("\\", "/"))]) {
      const path = await realpath(join(root, candidate)).catch(() => undefined);
      if (path?.startsWith(root.endsWith(sep) ? root : root + sep) && (await stat(path)).isFile())
        return path;
    }
    return undefined;
  };
}
