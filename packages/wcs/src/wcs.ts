// World coordinates as users of `readWcs` see them.

/** One world coordinate, such as right ascension or frequency. */
export interface WcsAxis {
  /** CTYPEi, as written. */
  readonly type: string;
  readonly kind: "longitude" | "latitude" | "spectral" | "time" | "stokes" | "other";
  /** Of the world coordinate, in FITS spelling: `deg` for a projection, else CUNITi or the type's default. */
  readonly units: string;
  /** The pixel axes that it depends on. NAXIS1 is 0. */
  readonly pixelAxes: readonly number[];
  /** Why it has no coordinates, if it has none. Its values are then NaN. */
  readonly unsupported: string | undefined;
}

/** How `toWorld` and `toPixel` number the pixels. */
export interface WcsOptions {
  /** The number of the first pixel: 0, the default, as for arrays, or 1 as in headers and pixel lists. */
  readonly origin?: 0 | 1;
}

/** Both methods take and give an array for each axis, NAXIS1 first. A single number stands for all the points. */
export interface Wcs {
  /** The world axes, in the order of their keywords. */
  readonly axes: readonly WcsAxis[];
  /** What is unsupported or doubtful. */
  readonly warnings: readonly string[];
  /** NaN for a pixel that is off the map. */
  toWorld(pixels: readonly (ArrayLike<number> | number)[], options?: WcsOptions): Float64Array[];
  /** NaN for a point that the projection does not show. */
  toPixel(world: readonly (ArrayLike<number> | number)[], options?: WcsOptions): Float64Array[];
}
