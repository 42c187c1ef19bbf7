/** Part of a dimension, as in Python. */
export interface Range {
  readonly start?: number;
  readonly stop?: number;
  readonly step?: number;
}

export interface PlotOptions {
  /** A variable, column or table. Default: the obvious one. */
  readonly path?: string;
  /** By dimension. A range of one picks a level. */
  readonly slice?: Readonly<Record<string, Range>>;
  /** In pixels. */
  readonly width?: number;
  readonly height?: number;
  readonly theme?: "light" | "dark";
  readonly signal?: AbortSignal;
}

/** A dimension that the picture does not span, and the step of it that is shown. */
export interface Level {
  readonly dimension: string;
  readonly size: number;
  readonly index: number;
  /** Such as `level 500 millibars`. */
  readonly label: string;
}

export interface Plot {
  /** A whole document, which refers to nothing outside itself. */
  readonly svg: string;
  readonly path: string;
  /** What it shows, for those who cannot see it. */
  readonly description: string;
  /** Only those with more than one step. */
  readonly levels: readonly Level[];
}
