/** How a file holds some values, for people to read. Nothing depends on it. Not a stable interface. */
export interface Storage {
  /** Compression and other filters, by the format's names for them, in the order that they were applied. */
  readonly filters: readonly string[];
  /** The shape of the chunks or tiles, in C order. */
  readonly chunk?: readonly number[];
}
