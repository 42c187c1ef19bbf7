// Labels the edges of an image with celestial coordinates. The pixels stay as they are stored, as in astropy.

import { axisTypeOf } from "@sciconv/wcs/axis-type";
import type { Axis, Picture, Polyline, Tick } from "../figure.ts";
import { extentOf, type Interval, spreadOf } from "../interval.ts";
import { type Graduation, graduationOf } from "./angles.ts";
import { unwrapped } from "./cells.ts";
import { contoursOf } from "./graticule.ts";
import type { World } from "./header.ts";

/** Points along an edge, and along each side of the mesh for meridians. */
const POINTS = 97;

const NAMES: Readonly<Record<string, string>> = {
  RA: "Right ascension",
  DEC: "Declination",
  GLON: "Galactic longitude",
  GLAT: "Galactic latitude",
  ELON: "Ecliptic longitude",
  ELAT: "Ecliptic latitude",
  HPLN: "Helioprojective longitude",
  HPLT: "Helioprojective latitude",
};

/** A dimension of the variable, and the indexes at which the picture ends. */
export interface Side {
  readonly axis: number;
  readonly extent: Interval;
}

function spread([from, to]: Interval): Float64Array {
  return Float64Array.from({ length: POINTS }, (_, at) => from + ((to - from) * at) / (POINTS - 1));
}

/** Where the angles pass a multiple of the step. */
function crossings(pixels: Float64Array, angles: Float64Array, { step, text }: Graduation): Tick[] {
  const ticks: Tick[] = [];
  for (let at = 1; at < angles.length; at++) {
    const [from, to] = [angles[at - 1], angles[at]];
    // At a pole the longitude jumps.
    if (!(Math.abs(to - from) < 60)) continue;
    const multiple = Math.floor(Math.max(from, to) / step) * step;
    if (multiple <= Math.min(from, to)) continue;
    const fraction = (multiple - from) / (to - from);
    ticks.push({ at: pixels[at - 1] + fraction * (pixels[at] - pixels[at - 1]), text: text(multiple) });
  }
  return ticks;
}

/** Undefined unless the two sides span the sky. */
export function skyFrame(
  world: World,
  x: Side,
  y: Side,
): (Pick<Picture, "x" | "y" | "aspect" | "guides"> & { readonly note?: string }) | undefined {
  const { axes } = world.wcs;
  const wanted = [x, y].map(({ axis }) => world.pixelAxis(axis));
  const pair = ["longitude", "latitude"].map((kind) =>
    axes.findIndex((it) => it.kind === kind && !it.unsupported),
  );
  if (pair.includes(-1) || !wanted.every((axis) => pair.some((at) => axes[at].pixelAxes.includes(axis))))
    return undefined;
  const locate = (
    along: Side,
    pixels: ArrayLike<number>,
    across: Side,
    others: ArrayLike<number>,
  ): Float64Array[] => {
    const all = world.along(
      new Map([
        [along.axis, pixels],
        [across.axis, others],
      ]),
    );
    return pair.map((at) => all[at]);
  };
  let isFromMiddle = false;
  /** The first edge, or the middle of a map whose edges are off the sky. */
  const trace = (along: Side, across: Side): Float64Array[] => {
    const [from, to] = across.extent;
    const [edge, middle] = [from, (from + to) / 2].map((at) =>
      locate(along, spread(along.extent), across, new Float64Array(POINTS).fill(at)),
    );
    const isOnSky = edge[0].every(Number.isFinite) && extentOf(edge[1].map(Math.abs))[0] < 89.99;
    isFromMiddle ||= !isOnSky;
    const [longitudes, latitudes] = isOnSky ? edge : middle;
    return [unwrapped(longitudes), latitudes];
  };
  const traces = [trace(x, y), trace(y, x)];
  const eastward = ([longitudes, latitudes]: Float64Array[]): number =>
    Math.atan2(
      spreadOf(longitudes) * Math.cos((latitudes[POINTS >> 1] * Math.PI) / 180),
      spreadOf(latitudes),
    );
  // Which of longitude and latitude each side shows.
  const shown = eastward(traces[0]) < eastward(traces[1]) ? [1, 0] : [0, 1];
  const lengths = shown.map((which, side) => spreadOf(traces[side][which]));
  if (!lengths.every((length) => length > 1e-9)) return undefined;

  const quantities = pair.map((at) => axisTypeOf(axes[at].type).quantity);
  const graduations = [0, 1].map((which) =>
    graduationOf(quantities[which], which === 0, lengths[shown.indexOf(which)]),
  );
  const [xAxis, yAxis] = [x, y].map(({ extent }, side): Axis => {
    const which = shown[side];
    const ticks = crossings(spread(extent), traces[side][which], graduations[which]);
    return {
      label: Object.hasOwn(NAMES, quantities[which]) ? NAMES[quantities[which]] : quantities[which],
      domain: extent,
      ticks,
    };
  });

  // Ticks alone mislead where meridians and parallels do not run along the edges.
  const isAskew = shown.some(
    (which, side) =>
      spreadOf(traces[1 - side][which]) > 0.02 * lengths[side] || traces[side][which].some(Number.isNaN),
  );
  const guides = (): Polyline[] => {
    const [xs, ys] = [spread(x.extent), spread(y.extent)];
    const mesh = Array.from({ length: POINTS ** 2 }, (_, at) => at);
    const angles = locate(
      x,
      mesh.map((at) => xs[at % POINTS]),
      y,
      mesh.map((at) => ys[Math.floor(at / POINTS)]),
    );
    return angles.flatMap((values, which) => contoursOf(xs, ys, values, graduations[which].step));
  };
  return {
    x: xAxis,
    y: yAxis,
    aspect: 1,
    guides: isAskew ? guides() : undefined,
    note: isAskew && isFromMiddle ? "ticks are for the middle of the map" : undefined,
  };
}
