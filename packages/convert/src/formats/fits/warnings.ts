// Steps that change nothing, and so leave no notes. They tell the user what FITS readers will see differently.
import { canTile, canTileColumn, type FitsOptions } from "@sciconv/fits/internal";
import type { Field, Scope } from "../../draft.ts";
import type { Step } from "../../passes/pass.ts";
import { forVariables, warnIf } from "../../passes/watch.ts";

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
