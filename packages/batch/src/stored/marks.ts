// What the state remembers of an output. Stored: any change here makes every archive out of date.
import { createHash } from "node:crypto";
import type { BigIntStats } from "node:fs";
import type { Conversion } from "../options.ts";
import type { Task } from "./task.ts";

/** Without the inode and the change time, which differ between machines and do not survive a copy. */
export function stampOf({ size, mtimeNs }: BigIntStats): string {
  return `${size}:${mtimeNs}`;
}

/** 64 bits of SHA-256, in hexadecimal. */
export function digest(...parts: readonly string[]): string {
  return createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 16);
}

/** The options that decide the output, in one spelling. Limits decide only whether there is one. */
export function recipeOf({ limits, residue = true, ...options }: Conversion, external: boolean): string {
  const sorted = (_name: string, value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  // An option is false unless it is given, but for those that a name can imply.
  const stated = Object.entries({ ...options, external, noResidue: !residue }).filter(
    ([name, value]) => value !== false || name === "gzip",
  );
  return JSON.stringify(Object.fromEntries(stated), sorted);
}

type Names = Pick<Task, "input" | "output">;

/** "A batch wrote this output for this input." */
export function ownMark({ input, output }: Names, outputStamp: string): string {
  return digest(input, output, outputStamp);
}

/** "And it did so from the input as it is now, with these options." */
export function freshMark(names: Names, outputStamp: string, inputStamp: string, recipe: string): string {
  return digest(names.input, names.output, outputStamp, inputStamp, recipe);
}
