// The frame for passes that treat each variable by itself, which most do.
import { Namespace, settleAll } from "@sciconv/model/internal";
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
import type { Lowering, Pass, Raising } from "./pass.ts";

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

interface VariableLowering extends Lowering, Bench {}

interface VariableRaising extends Raising, Bench {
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
