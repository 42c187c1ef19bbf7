// An array that has lost its residue still has its FITS keywords, and nothing says how to make them follow an edit.

import { textIn } from "../../../attributes.ts";
import type { Axis, Scope, Site } from "../../../draft.ts";
import type { Context } from "../../pass.ts";
import { describedArray, transformOf } from "../from-fits/described.ts";
import { worldNumbers } from "../from-fits/evaluate.ts";
import { DERIVED } from "../from-fits/naming.ts";
import { agree, numbersIn, numbersOn } from "../values.ts";

/** Warns if a coordinate that was derived from the keywords no longer agrees with them. */
export async function checkKeywords(
  image: Site,
  coordinates: ReadonlyMap<Axis, Site>,
  root: Scope,
  context: Context,
): Promise<void> {
  const described = describedArray(image, root);
  if (!described) return;
  for (const [along, axis] of described.axes.entries()) {
    const variable = axis && coordinates.get(axis)?.variable;
    if (!variable || textIn(variable, "source") !== DERIVED) continue;
    const transform = await transformOf(described, root, context.signal);
    const world = transform.axes.findIndex(({ pixelAxes }) => pixelAxes.includes(along));
    // Pixel numbers are the only derived integers. A -TAB axis cannot be checked without its table.
    const isPixel = variable.type.kind !== "float64";
    if (!isPixel && (world < 0 || transform.axes[world].unsupported)) continue;
    const expected = isPixel
      ? numbersOn({ first: 1, step: 1 })
      : worldNumbers(described, transform, world, [axis]);
    if (
      !(await agree(
        variable,
        [numbersIn(variable), expected],
        (value) => 1e-9 + 1e-12 * Math.abs(value),
        context,
      ))
    )
      context.report(
        "warning",
        image.path,
        `its coordinate keywords no longer agree with ${variable.name}, and without residue cannot follow it`,
      );
  }
}
