// FITS allows only printable ASCII in text cells. Escaping the rest would change the values that readers
// see, so the bytes are kept and the user is told.
import { mapElements, packed, packedBlock } from "@sciconv/model/internal";
import { type Field, type Scope, sitesOf } from "../draft.ts";
import type { Step } from "../passes/pass.ts";

function isPrintable(bytes: Uint8Array, width: number): boolean {
  for (let start = 0; start < bytes.length; start += width) {
    for (let at = start; at < start + width && bytes[at] !== 0; at++)
      if (bytes[at] < 32 || bytes[at] > 126) return false;
  }
  return true;
}

/** Changes nothing, so it leaves no notes. */
export function watchText(exempt: (variable: Field, scope: Scope) => boolean): Step {
  return {
    name: "watch-text",
    run(root, { report }) {
      for (const { variable, scope, path } of sitesOf(root)) {
        const width = variable.type.kind === "text" ? variable.type.width : undefined;
        if (!width || exempt(variable, scope)) continue;
        variable.reader = mapElements(variable.reader, (block, batch) => {
          const bytes = packed(block, batch);
          if (!isPrintable(bytes, width)) {
            report(
              "warning",
              path,
              "its text is not all printable ASCII, as FITS asks; the bytes are kept, and validators may object",
            );
          }
          return packedBlock(bytes, block.order);
        });
      }
      return [];
    },
  };
}
