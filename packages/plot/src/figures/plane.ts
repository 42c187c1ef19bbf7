// Two dimensions of an array as a picture: an image, a map, a section or a radar's sweep.

import type { Span } from "@sciconv/model/internal";
import { type Bearings, bearingsOf } from "../axes/bearings.ts";
import { type Cells, cellsAround, isMonotonic, unwrapped } from "../axes/cells.ts";
import { axisOf, type Coordinate, numbered } from "../axes/coordinates.ts";
import type { World } from "../axes/header.ts";
import { namesAlong } from "../axes/levels.ts";
import { isVertical } from "../axes/roles.ts";
import { skyFrame } from "../axes/sky.ts";
import type { Axis, Picture } from "../figure.ts";
import { type Interval, lengthOf } from "../interval.ts";
import { indexesOf } from "../numbers.ts";
import { type Site, said } from "../sites.ts";
import { sweepOf } from "./sweep.ts";

/** About as many as the picture has pixels. */
export const MAX_CELLS_ALONG = 1600;
/** A longer picture is stretched, though its axes have the same units. */
const MAX_ELONGATION = 5;
/** More steps than this are numbered, though they have names. */
const MAX_NAMES = 30;

export interface Plane {
  readonly site: Site;
  /** One of each for every dimension. */
  readonly spans: readonly Span[];
  readonly coordinates: readonly Coordinate[];
  readonly values: Float64Array;
  readonly world: World | undefined;
  /** The dimensions that it spans. */
  readonly x: number;
  readonly y: number;
}

type Frame = Pick<Picture, "x" | "y" | "aspect" | "guides" | "cellAt"> & { readonly note?: string };

/** Positions that run back and forth cannot place cells. */
function placing({ site, spans, coordinates }: Plane, axis: number): Coordinate {
  const own = coordinates[axis];
  const isAngle = own.role === "longitude" || own.role === "azimuth";
  // Europe, cut from a grid that starts at Greenwich, is in order but in two pieces.
  const positions = isAngle ? unwrapped(own.positions) : own.positions;
  return isMonotonic(positions) || isMonotonic(own.positions)
    ? { ...own, positions }
    : numbered(site.variable.dimensions[axis], spans[axis]);
}

function aspectOf(x: Coordinate, y: Coordinate, width: number, [south, north]: Interval): number | undefined {
  const isMap = x.role === "longitude" && y.role === "latitude";
  const alike =
    x.kind === y.kind && x.units === y.units && (x.kind === "index" || x.units !== "") && !isVertical(y.role);
  if (!isMap && !alike) return undefined;
  const aspect = isMap && width < 180 ? 1 / Math.cos(((south + north) * Math.PI) / 360) : 1;
  const ratio = (aspect * (north - south)) / width;
  return ratio > 1 / MAX_ELONGATION && ratio < MAX_ELONGATION ? aspect : undefined;
}

async function sideOf(
  { site, spans }: Plane,
  axis: number,
  coordinate: Coordinate,
  [low, high]: Interval,
  flips: boolean | undefined,
  signal: AbortSignal | undefined,
): Promise<Axis> {
  const { name, kind, keepsOrder, positions } = coordinate;
  const side = axisOf(
    coordinate,
    flips || (keepsOrder && positions[0] > positions[1]) ? [high, low] : [low, high],
  );
  const names =
    kind === "index" &&
    positions.length <= MAX_NAMES &&
    (await namesAlong(site, site.variable.dimensions[axis], spans[axis], signal));
  return names
    ? { ...side, label: name, ticks: names.map((text, at) => ({ at: positions[at], text })) }
    : side;
}

/** For a picture whose axes are only numbered. */
async function bearingsFor({ site, spans, x, y }: Plane, signal: AbortSignal | undefined): Promise<Bearings> {
  const { variable } = site;
  if (said(variable, "CLASS") !== "IMAGE") return bearingsOf(site, spans, [x, y], signal);
  const origin = said(variable, "DISPLAY_ORIGIN");
  return { flipsY: !origin.startsWith("L"), flipsX: origin.endsWith("R") };
}

export async function planeOf(plane: Plane, signal: AbortSignal | undefined): Promise<Frame> {
  const { spans, world, x, y } = plane;
  const [xStride, yStride] = x > y ? [1, spans[x].count] : [spans[y].count, 1];
  const indexOf = (i: number, j: number): number => (i < 0 || j < 0 ? -1 : i * xStride + j * yStride);
  const within =
    (columns: Cells, rows: Cells): Frame["cellAt"] =>
    (across, up) =>
      indexOf(columns.find(across), rows.find(up));

  const [columns, rows] = [x, y].map((axis) => cellsAround(indexesOf(spans[axis])));
  const sky = world && skyFrame(world, { axis: x, extent: columns.extent }, { axis: y, extent: rows.extent });
  if (sky) {
    const ratio = lengthOf(rows.extent) / lengthOf(columns.extent);
    return {
      ...sky,
      aspect: Math.max(ratio, 1 / ratio) < MAX_ELONGATION ? 1 : undefined,
      cellAt: within(columns, rows),
    };
  }

  const [across, up] = [placing(plane, x), placing(plane, y)];
  const sweep = sweepOf(plane, across, up, indexOf);
  if (sweep) return sweep;
  const { swaps, flipsX, flipsY }: Bearings =
    across.kind === "index" && up.kind === "index" ? await bearingsFor(plane, signal) : {};
  const sides = [
    { axis: x, coordinate: across },
    { axis: y, coordinate: up },
  ].map((side) => ({
    ...side,
    cells: cellsAround(side.coordinate.positions, {
      gaps: side.coordinate.role === "time" || side.coordinate.role === "longitude",
    }),
  }));
  const cellAt = within(sides[0].cells, sides[1].cells);
  const [bottom, left] = swaps ? sides.reverse() : sides;
  const isDownward = flipsY || left.coordinate.role === "depth";
  return {
    x: await sideOf(plane, bottom.axis, bottom.coordinate, bottom.cells.extent, flipsX, signal),
    y: await sideOf(plane, left.axis, left.coordinate, left.cells.extent, isDownward, signal),
    aspect: aspectOf(bottom.coordinate, left.coordinate, lengthOf(bottom.cells.extent), left.cells.extent),
    cellAt: swaps ? (rightward, upward) => cellAt(upward, rightward) : cellAt,
  };
}
