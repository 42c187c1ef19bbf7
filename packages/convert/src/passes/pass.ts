// A pass adapts a dataset to something a target lacks, and leaves notes from which it can undo that.

import { type Batch, type FixedBlock, type Surveyor, watchElements } from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Field, Scope } from "../draft.ts";
import type { ReportEntry } from "../report.ts";

export interface Context {
  readonly survey: Surveyor;
  readonly signal: AbortSignal | undefined;
  report(kind: ReportEntry["kind"], path: string, message: string): void;
}

export interface Lowering extends Context {
  /** The target, as messages name it. */
  readonly label: string;
  readonly lossy: boolean;
  /** A pass may assume the usual case and check it as the data is written: see `WrongGuess`. */
  readonly mayGuess: boolean;
}

export interface Raising extends Context {
  /** A note does not fit the file, which must have been edited. The file wins. */
  stale(path: string, why: string): void;
  /** Names that an edit has given. They take effect last, since the notes know only the old ones. */
  readonly renamed: Map<Scope, string>;
}

/** Thrown by a reader when the data belies a pass's assumption. The conversion starts again without guessing. */
export class WrongGuess extends Error {}

/**
 * Whether some block passes a test that few datasets do. Where guessing is allowed, the answer is no, and
 * that is checked as the data is written, which saves a pass over the input.
 */
export async function rarely(
  variable: Field,
  test: (block: FixedBlock, batch: Batch) => boolean,
  { mayGuess, survey }: Lowering,
): Promise<boolean> {
  if (!mayGuess) return survey.some(variable, test);
  variable.reader = watchElements(variable.reader, (block, batch) => {
    if (test(block, batch)) throw new WrongGuess();
  });
  return false;
}

export interface Inverse<Note = unknown> {
  /** Stored in residue, like the notes: later versions must go on understanding both. */
  readonly name: string;
  readonly note: z.ZodMiniType<Note>;
  raise(root: Scope, notes: Note[], context: Raising): void | Promise<void>;
}

export interface Pass<Note, Rules> extends Inverse<Note> {
  /** No notes means that there was nothing to do. */
  lower(root: Scope, rules: Rules, context: Lowering): Note[] | Promise<Note[]>;
}

/** A pass with a target's rules. */
export interface Step {
  readonly name: string;
  run(root: Scope, context: Lowering): unknown[] | Promise<unknown[]>;
}

export function step<Note, Rules>(pass: Pass<Note, Rules>, rules: Rules): Step {
  return { name: pass.name, run: (root, context) => pass.lower(root, rules, context) };
}

export const size = z.int().check(z.gte(0));
export const names = z.array(z.string());

/** For a rule that says what a target holds, where it holds none of it. */
export const never = (): boolean => false;
