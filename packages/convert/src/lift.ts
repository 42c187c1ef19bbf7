// Gets back the dataset that a file was made from, by undoing the passes that its residue lists.

import { checkpoint, type Dataset, type Guard, textOf } from "@sciconv/model/internal";
import { axesOf, type Node, readable, type Scope, scopesOf, segment, toDraft } from "./draft.ts";
import { checkDraft } from "./expansion.ts";
import { recallDefaultFill } from "./formats/netcdf/fill.ts";
import { formatNamed } from "./formats/registry.ts";
import { reportStrays } from "./passes/attributes/hoist.ts";
import type { Context, Raising } from "./passes/pass.ts";
import { decodeResidue } from "./residue.ts";

async function undoResidue(root: Scope, name: string, context: Context, guard?: Guard): Promise<void> {
  const text = textOf(root.attributes.get(name));
  // Parsed, it takes several times what other text does.
  guard?.foresee({ bytes: 4 * (text?.length ?? 0) }, { place: `attribute ${name}` });
  const steps = decodeResidue(text);
  if (typeof steps === "string") {
    context.report("warning", "/", `the attribute ${name} is not used as residue: ${steps}`);
    return;
  }
  root.attributes.delete(name);
  root.shownNames = new Map(axesOf(root).map(([, axis]) => [axis, axis.name]));
  const renamed = new Map<Scope, string>();
  const raising: Raising = {
    ...context,
    renamed,
    stale: (path, why) =>
      context.report("warning", path, `its residue no longer fits and is ignored: ${why}`),
  };
  for (const { inverse, notes } of steps.reverse()) {
    await checkpoint(context.signal);
    // A pass may read all the values, and the one before may have made far more of them.
    checkDraft(guard, root);
    await inverse.raise(root, notes, raising);
  }
  recallDefaultFill(root);
  if (renamed.size === 0) return;
  const { renameEdited } = await import("./transforms/rename.ts");
  renameEdited(root, renamed, context);
}

/** A reader may list what it cannot read. */
function dropUnreadable(root: Scope, { refused }: Dataset): void {
  const paths = new Set(refused.flatMap(({ path, error }) => (error.code === "unsupported" ? path : [])));
  for (const [path, scope] of paths.size > 0 ? scopesOf(root) : []) {
    const stays = ({ name }: Node): boolean => !paths.has(readable(path + segment(name)));
    scope.variables = scope.variables.filter(stays);
    scope.children = scope.children.filter((child) => !child.rows || stays(child));
  }
}

const LIFTED = Symbol("lifted");

/** Marks a dataset as the result of lifting. Whatever attribute it has, that is no longer residue. */
export function asLifted(dataset: Dataset, { located }: Scope): Dataset {
  return Object.assign(dataset, { [LIFTED]: { located } });
}

export async function lift(dataset: Dataset, context: Context): Promise<Scope> {
  const root = toDraft(dataset);
  if (LIFTED in dataset) return Object.assign(root, dataset[LIFTED]);
  dropUnreadable(root, dataset);
  const name = formatNamed(dataset.format)?.residueName;
  if (name !== undefined && root.attributes.has(name)) await undoResidue(root, name, context, dataset.guard);
  reportStrays(root, context);
  return root;
}
