// Runs a target's passes, and stores their notes as residue.

import { checkpoint, textAttribute } from "@sciconv/model/internal";
import { ownersOf, type Scope } from "./draft.ts";
import type { Target } from "./formats/format.ts";
import { attributeTypes } from "./passes/attributes/attribute-types.ts";
import type { Lowering, Step } from "./passes/pass.ts";
import { never, step } from "./passes/pass.ts";
import { origin } from "./passes/structure/origin.ts";
import { encodeResidue, type StoredStep } from "./residue.ts";

/** `residueName` is undefined for a one-way export. */
export async function lower(
  root: Scope,
  target: Target,
  residueName: string | undefined,
  context: Lowering,
): Promise<void> {
  const hasOrigin = ownersOf(root).some(({ node }) => node.origin);
  const stored: StoredStep[] = [];
  const run = async (steps: readonly Step[]): Promise<boolean> => {
    const before = stored.length;
    for (const { name, run: apply } of steps) {
      await checkpoint(context.signal);
      const notes = await apply(root, context);
      if (notes.length > 0) stored.push([name, notes]);
    }
    return stored.length > before;
  };
  await run([step(attributeTypes, { keepsForm: target.keepsAttributeForm ?? never, home: target.home })]);
  for (const entry of await target.steps(root, context)) {
    if ("run" in entry) await run([entry]);
    else while (await run(entry));
  }
  // Built data that fits as it is has nothing to come back to.
  if (stored.every(([name]) => name === origin.name && !hasOrigin)) return;
  if (residueName !== undefined) root.attributes.set(residueName, textAttribute(encodeResidue(stored)));
  else {
    context.report(
      "lost",
      "/",
      "without residue, the original's layout, names, types and comments cannot all be restored",
    );
  }
}
