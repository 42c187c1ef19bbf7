// Output as a folder of files, for a format that holds only part of a dataset in each.
import { type ByteSink, createFolderOutput, UnsupportedError } from "@sciconv/model/internal";
import type { Scope } from "./draft.ts";
import type { Part } from "./formats/format.ts";
import type { ConvertOptions } from "./options.ts";

/** No file appears until all are complete. Returns what `write` last did. */
export async function writeParts(
  folder: string,
  parts: AsyncIterable<Part>,
  { force = false, inputs, signal, gzip }: ConvertOptions & { readonly inputs: readonly string[] },
  write: (root: Scope, sink: ByteSink) => Promise<string>,
): Promise<string> {
  const output = createFolderOutput(folder, force, inputs);
  const taken = new Set<string>();
  let written = "";
  try {
    for await (const { path, root } of parts) {
      signal?.throwIfAborted();
      if (taken.has(path))
        throw new UnsupportedError(`two parts of the data would both be ${path}`, {
          hint: "Pick one with --slice.",
        });
      taken.add(path);
      written = await output.add(gzip ? `${path}.gz` : path, (sink) => write(root, sink));
    }
    signal?.throwIfAborted();
    await output.commit();
    return written;
  } catch (error) {
    await output.discard();
    throw error;
  }
}
