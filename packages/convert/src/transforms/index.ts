import type { Scope } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import type { TransformOptions } from "./options.ts";
import { select } from "./select.ts";
import { slice } from "./slice.ts";

export async function transform(root: Scope, options: TransformOptions, context: Context): Promise<void> {
  if (options.select) select(root, options.select);
  if (options.slice) slice(root, options.slice, context);
  if (options.coordinates) await (await import("./coordinates.ts")).addCoordinates(root, context);
}
