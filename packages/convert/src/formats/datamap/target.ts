import { DATAMAP_ORIGIN, loadNotes, writeDatamap } from "@sciconv/datamap/internal";
import type { Scope } from "../../draft.ts";
import type { Context, Step } from "../../passes/pass.ts";
import type { Target } from "../format.ts";
import { foreignSteps } from "./foreign.ts";
import { returningSteps, whyNotRecords } from "./returning.ts";

async function stepsFor(root: Scope, context: Context): Promise<(Step | Step[])[]> {
  const notes = await loadNotes(root.origin, context.signal);
  if (notes === undefined) return foreignSteps(root);
  const why = notes ? whyNotRecords(root, notes) : "the residue's notes on its fields are damaged";
  if (notes && !why) return returningSteps(root.children[0], notes);
  context.report(
    "warning",
    "/",
    `it is written like data from any other format, not as the records it was: ${why}`,
  );
  root.origin = undefined;
  return foreignSteps(root);
}

export function datamapTarget({ origin }: Scope): Target {
  return {
    label: "DataMap",
    // Records that return have no attributes, and so need no residue for their forms.
    keepsAttributeForm: ({ values }) => !values && origin?.format === DATAMAP_ORIGIN,
    steps: stepsFor,
    async write(dataset, sink, options) {
      await writeDatamap(dataset, sink, options);
      return "datamap";
    },
  };
}
