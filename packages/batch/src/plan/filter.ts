// Which paths a batch takes: globs, hidden names and shards.
import { createHash } from "node:crypto";
import { UsageError } from "@sciconv/model/internal";
import type { BatchOptions } from "../options.ts";

type Test = (path: string) => boolean;

/** Paths are below the input folder, with slashes. */
export interface Filter {
  /** Not asked about what lies below a folder that matched. */
  readonly includes: Test | undefined;
  readonly excludes: Test;
  /** Whether an include glob spells out the dot of this hidden name. */
  readonly reveals: Test;
}

export async function createFilter({
  include = [],
  exclude = [],
}: Pick<BatchOptions, "include" | "exclude">): Promise<Filter> {
  if (include.length + exclude.length === 0)
    return { includes: undefined, excludes: () => false, reveals: () => false };
  const { default: picomatch } = await import("picomatch");
  const compile = (glob: string): Test => {
    const tidy = glob.replace(/\/+$/, "");
    if (glob.startsWith("!") || /^\.?$/.test(tidy))
      throw new UsageError(`"${glob}" is not a glob for files or folders`, {
        hint: "To leave files out, use --exclude.",
      });
    // Parentheses are common in names, and picomatch would take them for a group.
    const source = tidy
      .replace(/^\.?\//, "")
      .replace(/\\.|[()|]/gs, (text) => (text.length === 1 ? `\\${text}` : text));
    const matches = picomatch(source.normalize(), {
      dot: true,
      flags: "s",
      posix: true,
      windows: false,
      noextglob: true,
    });
    return (path) => matches((tidy.includes("/") ? path : path.slice(path.lastIndexOf("/") + 1)).normalize());
  };
  const anyOf = (globs: readonly string[]): Test => {
    const tests = globs.map(compile);
    return (path) => tests.some((test) => test(path));
  };
  const dotted = include.flatMap((glob) => glob.split("/")).filter((part) => /^\.[^.]/.test(part));
  return {
    includes: include.length > 0 ? anyOf(include) : undefined,
    excludes: anyOf(exclude),
    reveals: anyOf(dotted),
  };
}

/** By the path alone, so that a file keeps its shard whatever else comes and goes. Never change this. */
export function isInShard(path: string, shard: BatchOptions["shard"]): boolean {
  if (!shard) return true;
  const number = createHash("sha256").update(path.normalize()).digest().readUInt32BE(0);
  return number % shard.count === shard.index % shard.count;
}
