/** What a filter knows of the chunk that it decodes. */
export interface FilterContext {
  /** The filter's "client data" in the dataset's pipeline. */
  readonly parameters: readonly number[];
  /** The size of the chunk once every filter is undone. */
  readonly chunkBytes: number;
  /** The most that this filter may return: `chunkBytes`, or more if other filters are still to be undone. */
  readonly maxBytes: number;
}

/** Undoes one HDF5 filter. */
export interface Filter {
  /** The number that The HDF Group registered for it. */
  readonly id: number;
  /** What messages call it. */
  readonly name: string;
  /** Throws if the bytes are damaged. It must not change or keep them, but may return a part of them. */
  decode(bytes: Uint8Array, context: FilterContext): Uint8Array | Promise<Uint8Array>;
}
