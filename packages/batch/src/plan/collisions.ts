// Inputs whose outputs would have the same name. The layout is mirrored, so they share a folder.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { OWN_FOLDER } from "../paths.ts";
import type { Listing } from "./walk.ts";

export interface Collision {
  readonly output: string;
  /** Folders end in a slash. */
  readonly inputs: readonly string[];
}

/** Asks the file system, through our own folder in it. */
export function ignoresCase(outputRoot: string): boolean {
  return existsSync(join(outputRoot, OWN_FOLDER.toUpperCase()));
}

export function collisionsIn(
  { prefix, files, folders }: Listing,
  outputName: (name: string) => string,
  foldsCase: boolean,
): Collision[] {
  // Such file systems also take the two spellings of an accent for one.
  const keyOf = (name: string): string => (foldsCase ? name.normalize().toUpperCase().toLowerCase() : name);
  const first = new Map<string, string>();
  const found = new Map<string, { output: string; inputs: string[] }>();
  const claim = (input: string, output: string): void => {
    const key = keyOf(output);
    const earlier = first.get(key);
    if (earlier === undefined) first.set(key, input);
    else if (found.has(key)) found.get(key)?.inputs.push(prefix + input);
    else found.set(key, { output: prefix + output, inputs: [prefix + earlier, prefix + input] });
  };
  for (const name of files) claim(name, outputName(name));
  for (const name of folders) claim(`${name}/`, name);
  return [...found.values()];
}
