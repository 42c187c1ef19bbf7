// Steps that change nothing, and so leave no notes. They tell the user what FITS readers will see differently.
import { canTile, canTileColumn, type FitsOptions } from "@sciconv/fits/internal";
import { type Batch, type FixedBlock, watchElements } from "@sciconv/model/internal";
import { type Field, type Scope, type Site, sitesOf } from "../draft.ts";
import { holds } from "../passes/missing/default-fill.ts";
import type { Context, Step } from "../passes/pass.ts";
import { numericKindOf } from "../passes/types/cast.ts";

function forVariables(name: string, visit: (site: Site, context: Context, root: Scope) => void): Step {
  return {
    name,
    run(root, context) {
      for (const site of sitesOf(root)) visit(site, context, root);
      return [];
    },
  };
}

function warnIf(
  { variable, path }: Site,
  { report }: Context,
  found: (block: FixedBlock, batch: Batch) => boolean,
  message: string,
): void {
  variable.reader = watchElements(variable.reader, (block, batch) => {
    if (found(block, batch)) report("warning", path, message);
  });
}

function isPrintable(bytes: Uint8Array, width: number): boolean {
  for (let start = 0; start < bytes.length; start += width) {
    for (let at = start; at < start + width && bytes[at] !== 0; at++)
      if (bytes[at] < 32 || bytes[at] > 126) return false;
  }
  return true;
}

/** Escaping other bytes would change the values that readers see, so they are kept. */
export function watchText(exempt: (variable: Field, scope: Scope) => boolean): Step {
  return forVariables("watch-text", (site, context) => {
    const { type } = site.variable;
    const width = type.kind === "text" ? type.width : undefined;
    if (!width || exempt(site.variable, site.scope)) return;
    const message =
      "its text is not all printable ASCII, as FITS asks; the bytes are kept, and validators may object";
    warnIf(site, context, ({ bytes }) => !isPrintable(bytes, width), message);
  });
}

/** Some netCDF readers mask the default fill and others do not, so it is carried as the number it is. */
export const watchDefaultFill: Step = forVariables("watch-default-fill", (site, context) => {
  const { defaultFill, attributes } = site.variable;
  const kind = numericKindOf(site.variable);
  if (!kind || defaultFill === undefined || attributes.has("_FillValue")) return;
  const message = `it holds netCDF's default fill, ${defaultFill}, which FITS readers will not mask; a _FillValue would have it masked`;
  warnIf(site, context, (block, batch) => holds(block, kind, defaultFill, batch), message);
});

/** The writer does the rounding, but --strict needs to hear of it first. */
export function announceCompression({ compress, quantize }: FitsOptions): Step {
  return forVariables("announce-compression", ({ variable, scope, path }, { report }, root) => {
    if (compress && scope.rows && !canTileColumn(variable))
      report("warning", path, "its table is left uncompressed, since funpack cannot unpack such a column");
    if (!compress || scope !== root || variable.dimensions.some(({ size }) => size === 0)) return;
    if (!canTile(variable))
      report("warning", path, "is left uncompressed: funpack reads no 64-bit integers, nor over six axes");
    else if (quantize && variable.type.kind.startsWith("float")) {
      report("lost", path, `its values are quantised, to steps of 1/${quantize} of their noise`);
    }
  });
}
