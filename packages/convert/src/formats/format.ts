import type {
  Attribute,
  ByteSink,
  ByteSource,
  Dataset,
  FindingLog,
  OpenOptions,
  OpenSource,
  WriteOptions,
} from "@sciconv/model/internal";
import type { Scope } from "../draft.ts";
import type { ConvertOptions, FormatName, ValidateOptions } from "../options.ts";
import type { Context, Step } from "../passes/pass.ts";

/** How to write one format, or one variant of it. */
export interface Target {
  readonly label: string;
  /** The format of the origins that its own files have, if their attributes can have types that it does not write. */
  readonly home?: string;
  /** Whether it stores the `shape` of this attribute, the width of its text or its compound type. By default, of none. */
  readonly keepsAttributeForm?: (attribute: Attribute) => boolean;
  /** Whether it adds the coordinates that FITS keywords give, when asked to. */
  readonly derivesCoordinates?: boolean;
  /** The passes, in order. A nested list is repeated until it has nothing left to do. */
  steps(root: Scope, context: Context): Promise<readonly (Step | readonly Step[])[]>;
  /** Returns the name of what it wrote. */
  write(dataset: Dataset, sink: ByteSink, options: WriteOptions): Promise<string>;
}

/** What goes into one file of a folder, and that file's path below it. */
export interface Part {
  readonly path: string;
  readonly root: Scope;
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
  /** The root attribute that holds residue, if it has any. */
  readonly residueName?: string;
  /** The names that `validate` takes as `profile`. */
  readonly profiles: readonly string[];
  /** Which of its `names` a file with these first bytes has, if any. */
  identify(
    head: Uint8Array,
    source: ByteSource,
    signal?: AbortSignal,
  ): FormatName | undefined | Promise<FormatName | undefined>;
  /** For an extension that it shares with an earlier format: whether the data first came from it. */
  isOriginOf?(root: Scope): boolean;
  open(source: OpenSource, signal: AbortSignal | undefined, options: OpenOptions): Promise<Dataset>;
  /** Set if the output may be a folder of files. */
  split?(root: Scope, context: Context): AsyncIterable<Part>;
  /** Loads its checks when called, so that no other call pays for them. It may return a more exact name. */
  validate(
    source: OpenSource,
    name: FormatName,
    log: FindingLog,
    options: ValidateOptions,
  ): Promise<FormatName | undefined> | Promise<void>;
  /** Without `to`, the format picks a variant to suit the input's format and the data. */
  target(options: ConvertOptions, input: string | undefined, root: Scope): Promise<Target>;
}
