// Steps that change nothing, and so leave no notes. They tell the user what the target's readers will see differently.
import { type Batch, type FixedBlock, watchElements } from "@sciconv/model/internal";
import { type Scope, type Site, sitesOf } from "../draft.ts";
import { holds } from "./missing/default-fill.ts";
import type { Context, Lowering, Step } from "./pass.ts";
import { numericKindOf } from "./types/cast.ts";

export function forVariables(
  name: string,
  visit: (site: Site, context: Lowering, root: Scope) => void,
): Step {
  return {
    name,
    run(root, context) {
      for (const site of sitesOf(root)) visit(site, context, root);
      return [];
    },
  };
}

export function warnIf(
  { variable, path }: Site,
  { report }: Context,
  found: (block: FixedBlock, batch: Batch) => boolean,
  message: string,
): void {
  variable.reader = watchElements(variable.reader, (block, batch) => {
    if (found(block, batch)) report("warning", path, message);
  });
}

/** Some netCDF readers mask the default fill and others do not, so it is carried as the number it is. */
export function watchDefaultFill(): Step {
  return forVariables("watch-default-fill", (site, context) => {
    const { defaultFill, attributes } = site.variable;
    const kind = numericKindOf(site.variable);
    if (!kind || defaultFill === undefined || attributes.has("_FillValue")) return;
    const message = `it holds netCDF's default fill, ${defaultFill}, which ${context.label} readers will not mask; a _FillValue would have it masked`;
    warnIf(site, context, (block, batch) => holds(block, kind, defaultFill, batch), message);
  });
}
