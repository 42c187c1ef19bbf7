import type { spanOf } from "@sciconv/model/internal";

export type Slice = Parameters<typeof spanOf>[0];

export const COLOUR_MAPS = ["viridis", "magma", "cividis", "gray", "diverging"] as const;
export type ColourMap = (typeof COLOUR_MAPS)[number];

export interface PlotOptions {
  /** A variable, column or table. Default: the obvious one. */
  readonly path?: string;
  /** By dimension. A slice of one step picks a level. */
  readonly slice?: Readonly<Record<string, Slice>>;
  /** The values at the ends of the colour bar, or of a line's axis. Default: chosen so that outliers do not decide. */
  readonly range?: readonly [low: number, high: number];
  readonly colourMap?: ColourMap;
  /** In CSS pixels. Without them the figure is cut to what it shows. */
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
