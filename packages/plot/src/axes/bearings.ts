// How to turn a grid that has a latitude and longitude for each cell, so that north is up and it is no mirror image.
import { type Dimension, isNumeric, type Span, type Variable } from "@sciconv/model/internal";
import { only, RADIANS, readFloats } from "../numbers.ts";
import { namedBy, neighbour, type Site } from "../sites.ts";
import { type Role, roleOf } from "./roles.ts";

export interface Bearings {
  /** Whether the two dimensions change places. The flips are of the axes after that. */
  readonly swaps?: boolean;
  readonly flipsX?: boolean;
  readonly flipsY?: boolean;
}

/** How much the latitudes rise; 0 if they turn round, as they do across a pole. */
function riseOf(latitudes: Float64Array): number {
  const known = latitudes.filter(Number.isFinite);
  const [first, middle, last] = [known[0], known[known.length >> 1], known[known.length - 1]];
  return (middle - first) * (last - middle) >= 0 ? last - first : 0;
}

/** The point on the unit sphere, and the step to the next, in the middle of a line of cells. */
function strideOf(longitudes: Float64Array, latitudes: Float64Array): number[][] {
  const middle = (latitudes.length - 1) >> 1;
  const [from, to] = [middle, middle + 1].map((at) => {
    const [east, north] = [longitudes[at] * RADIANS, latitudes[at] * RADIANS];
    return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
  });
  return [from, to.map((part, at) => part - from[at])];
}

function determinant(a: number[], b: number[], c: number[]): number {
  const minor = (i: number, j: number): number => b[i] * c[j] - b[j] * c[i];
  return a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1);
}

/** `x` and `y` are dimensions of the variable. */
export async function bearingsOf(
  site: Site,
  spans: readonly Span[],
  [x, y]: readonly [number, number],
  signal: AbortSignal | undefined,
): Promise<Bearings> {
  const { dimensions } = site.variable;
  const listed = namedBy(site.variable, "coordinates");
  const [longitude, latitude] = (["longitude", "latitude"] satisfies Role[]).map((role) => {
    const fits = (it: Variable): boolean =>
      isNumeric(it.type.kind) &&
      !it.shape.includes(0) &&
      (it.dimensions.includes(dimensions[x]) || it.dimensions.includes(dimensions[y])) &&
      roleOf(it) === role;
    return neighbour(site, (it) => listed.includes(it.name) && fits(it)) ?? neighbour(site, fits);
  });
  if (!latitude) return {};

  const through = async (variable: Variable | undefined, axis: number): Promise<Float64Array> => {
    const line = new Float64Array(spans[axis].count).fill(Number.NaN);
    if (!variable) return line;
    const spanOf = (dimension: Dimension): Span => {
      const span = spans[dimensions.indexOf(dimension)] ?? only(0);
      return dimension === dimensions[axis] ? span : only(span.start + ((span.count - 1) >> 1) * span.step);
    };
    const values = await readFloats(variable, variable.dimensions.map(spanOf), signal);
    return line.map((_, at) => values[at % values.length]);
  };
  const [alongX, alongY] = [await through(latitude, x), await through(latitude, y)];
  const [point, right] = strideOf(await through(longitude, x), alongX);
  const [, up] = strideOf(await through(longitude, y), alongY);

  const swaps =
    Math.abs(riseOf(alongX)) > 2 * Math.abs(riseOf(alongY)) && Math.abs(right[2]) > 2 * Math.abs(up[2]);
  const rise = riseOf(swaps ? alongX : alongY);
  const handedness = (swaps ? -1 : 1) * determinant(point, right, up);
  const flipsY = rise === 0 ? handedness < 0 : rise < 0;
  return { swaps, flipsY, flipsX: (flipsY ? -handedness : handedness) < 0 };
}
