// The command is one script, stored beside V8's bytecode for it: compiling it would double the time to start.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import type { main } from "./main.ts";

export const SCRIPT_FILE = "command.js";
/** The same with its names and lines, for stack traces. It takes longer to start. */
export const READABLE_FILE = "command.debug.js";
export const BYTECODE_FILE = "command.bytecode";

/** What the script evaluates to. A script cannot import by itself, so it is handed the means. */
type Factory = (
  require: NodeJS.Require,
  importLibrary: (file: string) => Promise<unknown>,
) => { main: typeof main };

export interface Compiled {
  readonly script: Script;
  readonly main: typeof main;
}

function bytecodeIn(folder: string): Uint8Array | undefined {
  try {
    return readFileSync(join(folder, BYTECODE_FILE));
  } catch {
    return undefined;
  }
}

/** V8 ignores bytecode that another version of it made, and compiles the script instead. */
export function loadCommand(folder: string, readable = false): Compiled {
  const filename = join(folder, readable ? READABLE_FILE : SCRIPT_FILE);
  const cachedData = readable ? undefined : bytecodeIn(folder);
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  const factory: Factory = script.runInThisContext();
  return { script, main: factory(require, (file) => import(file)).main };
}
