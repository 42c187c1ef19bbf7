// A radar's sweep, laid out in space: from above if the antenna turns, and from the side if it nods.

import { cellsAround } from "../axes/cells.ts";
import type { Coordinate } from "../axes/coordinates.ts";
import type { Axis, Picture, Polyline } from "../figure.ts";
import { extentOf } from "../interval.ts";
import { RADIANS } from "../numbers.ts";
import type { Plane } from "./plane.ts";

/** Beams run straight over an Earth of 4/3 the real radius. */
const EARTH_KM = (4 / 3) * 6371;
const METRES_IN: readonly (readonly [RegExp, number])[] = [
  [/^(km|kilomet(er|re)s?)$/, 1000],
  [/^(m|met(er|re)s?)$/, 1],
];
const RING_POINTS = 180;

function ring(radius: number): Polyline {
  return Array.from({ length: RING_POINTS + 1 }, (_, at) => {
    const angle = (2 * Math.PI * at) / RING_POINTS;
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  });
}

function ringsWithin(radius: number): Polyline[] {
  const power = 10 ** Math.floor(Math.log10(radius / 2));
  const step = [power, 2 * power, 5 * power].find((it) => radius / it < 6) ?? 10 * power;
  return Array.from({ length: Math.floor(radius / step) }, (_, at) => ring((at + 1) * step));
}

/** Undefined unless x is a range and y an angle. `indexOf` takes a gate and a ray. */
export function sweepOf(
  { values, coordinates }: Pick<Plane, "values" | "coordinates">,
  range: Coordinate,
  angle: Coordinate,
  indexOf: (gate: number, ray: number) => number,
): Pick<Picture, "x" | "y" | "aspect" | "guides" | "cellAt"> | undefined {
  const metres = METRES_IN.find(([spelling]) => spelling.test(range.units))?.[1];
  if (range.role !== "range" || !metres || (angle.role !== "azimuth" && angle.role !== "elevation"))
    return undefined;
  const distances = range.positions.map((distance) => (distance * metres) / 1000);
  const [gates, rays] = [cellsAround(distances), cellsAround(angle.positions, { gaps: true })];
  const firstRay = rays.extent[0];
  const cellOf = (distance: number, radians: number): number => {
    const turned = (((radians / RADIANS - firstRay) % 360) + 360) % 360;
    return indexOf(gates.find(distance), rays.find(firstRay + turned));
  };
  /** The distance along the ground, and the height. */
  const reach = (distance: number, elevation: number): [number, number] => {
    const [out, up] = [distance * Math.cos(elevation), EARTH_KM + distance * Math.sin(elevation)];
    return [EARTH_KM * Math.atan2(out, up), Math.hypot(out, up) - EARTH_KM];
  };
  // The picture ends soon after the last echo of each ray.
  const isBlank = values.every(Number.isNaN);
  const ends = angle.positions.map((_, ray) => {
    const echoes = distances.filter(
      (_distance, gate) => isBlank || !Number.isNaN(values[indexOf(gate, ray)]),
    );
    return Math.max(0, extentOf(echoes)[1]);
  });
  const farthest = extentOf(ends)[1];
  if (!(farthest > 0)) return undefined;
  const axis = (name: string, positions: Iterable<number>): Axis => {
    const [low, high] = extentOf([0, ...positions]);
    const margin = Math.max(high - low, farthest / 20) / 25;
    return {
      label: `${name} (km)`,
      domain: [low < 0 ? low - margin : 0, high > 0 || low === 0 ? high + margin : 0],
    };
  };

  if (angle.role === "elevation") {
    const points = Array.from(ends, (end, ray) => reach(end, angle.positions[ray] * RADIANS));
    return {
      x: axis(
        "distance from the radar",
        points.map(([ground]) => ground),
      ),
      y: axis(
        "height above the radar",
        points.map(([, height]) => height),
      ),
      cellAt(ground, height) {
        const [out, up] = [
          (EARTH_KM + height) * Math.sin(ground / EARTH_KM),
          (EARTH_KM + height) * Math.cos(ground / EARTH_KM) - EARTH_KM,
        ];
        return cellOf(Math.hypot(out, up), Math.atan2(up, out));
      },
    };
  }
  const elevation = (coordinates.find(({ role }) => role === "elevation")?.positions[0] ?? 0) * RADIANS;
  // Pointing straight up, it covers no ground.
  if (!(Math.cos(elevation) > 0.02)) return undefined;
  const [radius] = reach(farthest, elevation);
  const rim = (part: (radians: number) => number): Float64Array =>
    angle.positions.map((degrees) => radius * part(degrees * RADIANS));
  return {
    x: axis("east of the radar", rim(Math.sin)),
    y: axis("north of the radar", rim(Math.cos)),
    aspect: 1,
    guides: ringsWithin(radius),
    cellAt(east, north) {
      const arc = Math.hypot(east, north) / EARTH_KM;
      return cellOf((EARTH_KM * Math.sin(arc)) / Math.cos(elevation + arc), Math.atan2(east, north));
    },
  };
}
