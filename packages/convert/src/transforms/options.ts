// Apart from the transforms, so that the published declarations do not reach the passes.
import type { AttributeInit } from "@sciconv/model";

/** As in Python: `stop` is left out, a negative index counts from the end, and one beyond the end means the end. */
export interface Slice {
  readonly start?: number;
  readonly stop?: number;
  /** At least 1, which is the default. */
  readonly step?: number;
}

/** Changes that the caller asks for. Unlike the passes, they are not undone on the way back. */
export interface TransformOptions {
  /** Keep only the variables, tables and groups that match one of these patterns, with their coordinates. */
  readonly select?: readonly string[];
  /** Keep only part of these dimensions. */
  readonly slice?: Readonly<Record<string, Slice>>;
  /** Add the latitude and longitude of each cell of a grid or radar scan, or the world coordinates of each FITS pixel. */
  readonly coordinates?: boolean;
}

/** For the name or path of each variable, table or group, its attributes. `undefined` deletes one. */
export type AttributeEdits = Readonly<Record<string, Readonly<Record<string, AttributeInit | undefined>>>>;
