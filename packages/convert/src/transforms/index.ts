import type { Scope } from "../draft.ts";
import type { Context } from "../passes/pass.ts";
import { select } from "./select.ts";
import { type Slice, slice } from "./slice.ts";

/** Changes that the caller asks for. Unlike the passes, they are not undone on the way back. */
export interface TransformOptions {
  /** Keep only the variables, tables and groups that match one of these patterns, with their coordinates. */
  readonly select?: readonly string[];
  /** Keep only part of these dimensions. */
  readonly slice?: Readonly<Record<string, Slice>>;
  /** Add the latitude and longitude of each cell of a grid or radar scan. */
  readonly coordinates?: boolean;
}

export async function transform(root: Scope, options: TransformOptions, context: Context): Promise<void> {
  if (options.select) select(root, options.select);
  if (options.slice) slice(root, options.slice, context);
  if (options.coordinates) await (await import("./coordinates.ts")).addCoordinates(root, context);
}
