// Apart from the code, so that the published declarations do not reach the passes.
import type { OpenOptions } from "@sciconv/model";

/** What `diff` compares, and how closely. */
export interface DiffOptions extends OpenOptions {
  /** Physical values may be this far apart. */
  readonly tolerance?: number;
  /** And further, by this fraction of the larger one. */
  readonly relativeTolerance?: number;
  /** Pass over attributes, types, the names of dimensions, and which table or group holds a variable. */
  readonly valuesOnly?: boolean;
  /** Compare only what matches one of these patterns, with its coordinates. */
  readonly select?: readonly string[];
  /** False compares the files as other software sees them, not the originals that their residue leads back to. */
  readonly residue?: boolean;
  /** How many differences to list, and how many elements for each variable. Default: 10. */
  readonly first?: number;
}

/** An element that differs. */
export interface DifferentValue {
  readonly index: readonly number[];
  /** The place inside a list, compound or complex number, such as `[2].flux`; else empty. */
  readonly part: string;
  /** Both values, as text. */
  readonly a: string;
  readonly b: string;
}

/** One way in which two inputs differ. */
export interface Difference {
  readonly kind: "structure" | "values" | "attribute";
  /** In the first input, unless only the second has it. */
  readonly path: string;
  /** It calls the inputs A and B. */
  readonly message: string;
  /** For `values`: how many differ. */
  readonly count?: number;
  /** The largest distance between two numbers that differ. */
  readonly largest?: number;
  /** The first of the values that differ. */
  readonly first?: readonly DifferentValue[];
}

/** What `diff` found. */
export interface Comparison {
  readonly equal: boolean;
  /** The number of differences, of which the first are listed: structure, then values, then attributes. */
  readonly total: number;
  readonly differences: readonly Difference[];
  /** What is odd about either input. */
  readonly warnings: readonly {
    readonly input: "a" | "b";
    readonly path: string;
    readonly message: string;
  }[];
}
