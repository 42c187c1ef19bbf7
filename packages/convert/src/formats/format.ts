import type { ByteSink, Dataset, OpenSource, WriteOptions } from "@sciconv/model/internal";
import type { Scope } from "../draft.ts";
import type { ConvertOptions } from "../options.ts";
import type { Context, Step } from "../passes/pass.ts";

/** How to write one format, or one variant of it. */
export interface Target {
  readonly label: string;
  /** The passes, in order. A nested list is repeated until it has nothing left to do. */
  steps(root: Scope, context: Context): Promise<readonly (Step | readonly Step[])[]>;
  /** Returns the name of what it wrote. */
  write(dataset: Dataset, sink: ByteSink, options: WriteOptions): Promise<string>;
}

/** Everything that ties a format package to the model. */
export interface Format {
  /** The values of `to` that it answers to, which are also what its datasets give as `format`. */
  readonly names: readonly string[];
  /** Lower case, with the dot, and the options that each implies. */
  readonly extensions: Readonly<Record<string, ConvertOptions>>;
  /** The options that only this format understands. */
  readonly options: readonly (keyof ConvertOptions)[];
  /** Throws a UsageError if it cannot honour them. */
  checkOptions?(options: ConvertOptions): void;
  /** The root attribute that holds residue. */
  readonly residueName: string;
  recognises(head: Uint8Array): boolean;
  open(source: OpenSource, signal: AbortSignal | undefined): Promise<Dataset>;
  /** Without `to`, the format picks a variant to suit the input's format and the data. */
  target(options: ConvertOptions, input: string | undefined, root: Scope): Promise<Target>;
}
