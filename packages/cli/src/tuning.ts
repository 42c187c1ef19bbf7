// Node 20 optimizes functions so eagerly that in a conversion of half a second, compiling can take a third of the
// processor time. Told to wait longer, it still gets to the hot loops within milliseconds.
import { statSync } from "node:fs";

/** A changed flag costs Node's own modules their bytecode, which a smaller file does not repay. */
const LARGE_FILE_BYTES = 32 << 20;

function isLargeFile(path: string): boolean {
  try {
    return statSync(path).size >= LARGE_FILE_BYTES;
  } catch {
    return false;
  }
}

/** Call it after the command is loaded, since V8 refuses bytecode that was made with other flags. */
export function tuneFor(args: readonly string[]): void {
  // Other versions of V8 may lack the flag, and would print a complaint.
  if (!process.versions.v8.startsWith("11.3.") || !args.includes("convert") || !args.some(isLargeFile))
    return;
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString("--interrupt-budget=800000");
}
