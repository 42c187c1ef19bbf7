// What is to be drawn, in the data's own units. The drawing code knows nothing else.
import type { ModelCalendar } from "@sciconv/view/clock";
import type { Interval } from "./interval.ts";
import type { Level } from "./options.ts";

export interface Tick {
  readonly at: number;
  readonly text: string;
}

export interface Axis {
  readonly label: string;
  /** From left to right, or from bottom to top. */
  readonly domain: Interval;
  /** Times are milliseconds since 1970. */
  readonly kind?: "time" | "index" | "degrees";
  readonly calendar?: ModelCalendar;
  /** For labels that are not the positions themselves. */
  readonly ticks?: readonly Tick[];
}

interface Common {
  readonly x: Axis;
  /** What the values are, with their units. */
  readonly quantity: string;
  /** NaN where they are missing. */
  readonly values: Float64Array;
  readonly levels: readonly Level[];
  /** Anything else that the reader must be told, such as that the values are a sample. */
  readonly notes: readonly string[];
}

export interface Line extends Common {
  readonly kind: "line";
  readonly positions: Float64Array;
  /** `x` is a height or depth, and is drawn upright. */
  readonly isProfile: boolean;
  /** Smaller values are drawn higher. */
  readonly isInverted: boolean;
}

export type Polyline = readonly (readonly [x: number, y: number])[];

export interface Picture extends Common {
  readonly kind: "picture";
  readonly y: Axis;
  /** How much longer a unit of y is drawn than one of x. Without it the picture fills the frame. */
  readonly aspect?: number;
  /** The index in `values` of what lies at a point, or -1. */
  cellAt(x: number, y: number): number;
  /** Faint lines, such as meridians. */
  readonly guides?: readonly Polyline[];
  /** Names for the values. */
  readonly classes?: readonly Tick[];
  /** A velocity's sign is its direction. A colour is 0xRRGGBBAA. */
  readonly meaning?: "velocity" | "colour";
}

export type Figure = Line | Picture;
