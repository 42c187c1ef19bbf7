// A pass adapts a dataset to something a target lacks, and leaves notes from which it can undo that.

import {
  type Attribute,
  type Batch,
  type FixedBlock,
  Namespace,
  type Surveyor,
  settleAll,
  watchElements,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import {
  type Axis,
  byPath,
  dropUnusedAxes,
  type Field,
  type Scope,
  type Site,
  segment,
  sitesOf,
} from "../draft.ts";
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

/** Makes new variables and dimensions whose names are not taken. */
export class Workshop {
  readonly #names = new Map<Scope, Namespace>();
  readonly #shared = new Map<Scope, Map<string, Axis>>();

  name(scope: Scope, wanted: string): string {
    const names =
      this.#names.get(scope) ??
      new Namespace([...scope.variables, ...scope.dimensions].map(({ name }) => name));
    this.#names.set(scope, names);
    return names.claim(wanted);
  }

  axis(scope: Scope, wanted: string, size: number): Axis {
    const axis = { name: this.name(scope, wanted), size };
    scope.dimensions.push(axis);
    return axis;
  }

  /** One axis for all the variables of a scope that ask for this name and size. */
  sharedAxis(scope: Scope, wanted: string, size: number): Axis {
    const axes = this.#shared.get(scope) ?? new Map<string, Axis>();
    const key = `${size} ${wanted}`;
    const axis = axes.get(key) ?? this.axis(scope, wanted, size);
    this.#shared.set(scope, axes.set(key, axis));
    return axis;
  }
}

interface Bench {
  readonly root: Scope;
  readonly make: Workshop;
}

export interface VariableLowering extends Lowering, Bench {}

export interface VariableRaising extends Raising, Bench {
  /** Another variable of the same scope, as the pass found it. */
  sibling(site: Site, name: string): Field | undefined;
  /** Undeclares an axis at the end of the pass, unless something still uses it. */
  release(axis: Axis): void;
}

interface VariablePass<Note, Rules> {
  readonly name: string;
  readonly note: z.ZodMiniType<Note>;
  /** Undefined leaves the variable alone. Surveys begun before the first `await` share one scan. */
  lower(site: Site, rules: Rules, context: VariableLowering): Note | undefined | Promise<Note | undefined>;
  /** Returns why the note does not fit, if it does not, having changed nothing. */
  raise(site: Site, note: Note, context: VariableRaising): string | undefined | Promise<string | undefined>;
}

function pathBeside({ path }: Site, name: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1) + segment(name);
}

/** A pass that treats each variable by itself. */
export function variablePass<Note, Rules = undefined>(
  pass: VariablePass<Note, Rules>,
): Pass<[string, Note], Rules> {
  return {
    name: pass.name,
    note: z.tuple([z.string(), pass.note]) as unknown as z.ZodMiniType<[string, Note]>,
    async lower(root, rules, context) {
      const shared = { ...context, root, make: new Workshop() };
      const sites = sitesOf(root);
      const notes = await settleAll(sites.map(async (site) => pass.lower(site, rules, shared)));
      // The pass may have renamed the variable, and the note must find it as it is now.
      return notes.flatMap((note, index): [string, Note][] =>
        note === undefined ? [] : [[pathBeside(sites[index], sites[index].variable.name), note]],
      );
    },
    async raise(root, notes, context) {
      const sites = byPath(sitesOf(root));
      const released: Axis[] = [];
      const shared: VariableRaising = {
        ...context,
        root,
        make: new Workshop(),
        sibling: (site, name) => sites.get(pathBeside(site, name))?.variable,
        release: (axis) => void released.push(axis),
      };
      const raiseOne = async ([path, note]: [string, Note]): Promise<void> => {
        // A variable that has gone is reported once, by the pass that restores the structure.
        const site = sites.get(path);
        const why = site && (await pass.raise(site, note, shared));
        if (why) context.stale(path, why);
      };
      await settleAll([...new Map(notes)].map(raiseOne));
      dropUnusedAxes(root, released);
    },
  };
}

/** Sets those of `attributes` that the variable lacks, and returns their names. */
export function addAttributes(
  variable: Field,
  attributes: Readonly<Record<string, Attribute | undefined>>,
): string[] {
  return Object.entries(attributes).flatMap(([name, attribute]) => {
    if (!attribute || variable.attributes.has(name)) return [];
    variable.attributes.set(name, attribute);
    return name;
  });
}

export function removeAttributes(variable: Field, names: readonly string[] = []): void {
  for (const name of names) variable.attributes.delete(name);
}

export const size = z.int().check(z.gte(0));
export const names = z.array(z.string());

/** For a rule that says what a target holds, where it holds none of it. */
export const never = (): boolean => false;
