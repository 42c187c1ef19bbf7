// Apart from the registry, so that the published declarations do not reach the passes.
import type { ByteSink, ByteSource, Dataset, WriteOptions } from "@sciconv/model";

/** A format of your own. Give `identify` and `read`, or `write`, or all three. */
export interface CustomFormat {
  /** The value of `to`, and the `format` of its datasets. */
  readonly name: string;
  /** Of outputs, in lower case and with the dot. */
  readonly extensions?: readonly string[];
  /** Whether a file that starts with these bytes, up to 512, is one. Our own formats are asked first. */
  identify?(head: Uint8Array): boolean;
  /** Returns what `buildDataset` does. */
  read?(source: ByteSource, options: { readonly signal?: AbortSignal }): Promise<Dataset>;
  /** Must throw an UnsupportedError rather than leave anything out. */
  write?(dataset: Dataset, sink: ByteSink, options: Omit<WriteOptions, "force">): Promise<void>;
}
