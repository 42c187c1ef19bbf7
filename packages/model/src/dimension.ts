/** A named axis. Variables that share an axis hold the same object. */
export interface Dimension {
  readonly name: string;
  readonly size: number;
  /** The file lets this axis grow. */
  readonly unlimited?: boolean;
  /** The file has no name for this axis, so the reader made one up. */
  readonly anonymous?: boolean;
}
