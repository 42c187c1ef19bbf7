// The formulas in this folder are those of Calabretta and Greisen (2002), for a sphere of radius 1 and in radians.
import type { PairMap } from "../../stage.ts";

export interface Projection {
  /** The native latitude of the reference point, in degrees. */
  readonly theta0: number;
  /** From (x, y) to (phi, theta). Off the map, the result is NaN or out of range. */
  readonly toNative: PairMap;
  /** The inverse. It need not notice a point that the map does not show. */
  readonly toPlane: PairMap;
}

/** PVi_m of the latitude axis. One without a default must be there. */
export type Parameter = (m: number, absent?: number) => number;

export type Family = Readonly<Record<string, (parameter: Parameter) => Projection>>;
