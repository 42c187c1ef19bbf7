// Two dimensions of an array as a picture: an image, a map, a section or a radar's sweep.

import type { Span, Variable } from "@sciconv/model/internal";
import { type Cells, cellsAround, isMonotonic, unwrapped } from "../axes/cells.ts";
import { axisOf, type Coordinate, numbered, roleOf } from "../axes/coordinates.ts";
import type { World } from "../axes/header.ts";
import { skyFrame } from "../axes/sky.ts";
import type { Picture } from "../figure.ts";
import { type Interval, lengthOf } from "../interval.ts";
import { indexesOf, only, readFloats } from "../numbers.ts";
import { namedBy, neighbour, type Site, said } from "../sites.ts";
import { sweepOf } from "./sweep.ts";

/** About as many as the picture has pixels. */
export const MAX_CELLS_ALONG = 1600;
/** A longer picture is stretched, though its axes have the same units. */
const MAX_ELONGATION = 5;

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

type Frame = Pick<Picture, "x" | "y" | "aspect" | "guides" | "cellAt">;

export function meaningOf(variable: Variable): Picture["meaning"] {
  if (said(variable, "mdv_encoding") === "rgba32") return "colour";
  return /^[ck]?m(eters?|etres?)?(\/s(ec)?|[ _]per[ _]second|[ .]?s(\*\*|\^)?-1)$/i.test(
    said(variable, "units"),
  )
    ? "velocity"
    : undefined;
}

/** Positions that run back and forth cannot place cells. */
function placing({ site, spans, coordinates }: Plane, axis: number): Coordinate {
  const own = coordinates[axis];
  const isAngle = own.role === "longitude" || own.role === "azimuth";
  const positions = isAngle && !isMonotonic(own.positions) ? unwrapped(own.positions) : own.positions;
  return isMonotonic(positions)
    ? { ...own, positions }
    : numbered(site.variable.dimensions[axis], spans[axis]);
}

function aspectOf(x: Coordinate, y: Coordinate, width: number, [south, north]: Interval): number | undefined {
  const isMap = x.role === "longitude" && y.role === "latitude";
  const alike =
    x.kind === y.kind && x.units === y.units && (x.kind === "index" || x.units !== "") && y.role !== "depth";
  if (!isMap && !alike) return undefined;
  const aspect = isMap && width < 180 ? 1 / Math.cos(((south + north) * Math.PI) / 360) : 1;
  const ratio = (aspect * (north - south)) / width;
  return ratio > 1 / MAX_ELONGATION && ratio < MAX_ELONGATION ? aspect : undefined;
}

/** Whether the rows of a grid that has no coordinate along y are stored from the top down. */
async function startsAtTop({ site, spans, y }: Plane, signal: AbortSignal | undefined): Promise<boolean> {
  const { variable } = site;
  if (said(variable, "CLASS") === "IMAGE") return !said(variable, "DISPLAY_ORIGIN").startsWith("L");
  const [names, rows] = [namedBy(variable, "coordinates"), variable.dimensions[y]];
  const latitude = neighbour(
    site,
    (it) =>
      names.includes(it.name) &&
      roleOf(it) === "latitude" &&
      it.dimensions.includes(rows) &&
      !it.shape.includes(0),
  );
  if (!latitude?.type.kind.startsWith("float") && !latitude?.type.kind.includes("int")) return false;
  const middle = latitude.dimensions.map((dimension) =>
    dimension === rows ? spans[y] : only(dimension.size >> 1),
  );
  const latitudes = (await readFloats(latitude, middle, signal)).filter(Number.isFinite);
  return latitudes[0] > latitudes[latitudes.length - 1];
}

async function frameOf(plane: Plane, signal: AbortSignal | undefined): Promise<Frame> {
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
  const [xCells, yCells] = [across, up].map(({ positions, role }) =>
    cellsAround(positions, { gaps: role === "time" }),
  );
  const flipped = up.role === "depth" || (up.kind === "index" && (await startsAtTop(plane, signal)));
  const [low, high] = yCells.extent;
  return {
    x: axisOf(across, xCells.extent),
    y: axisOf(up, flipped ? [high, low] : [low, high]),
    aspect: aspectOf(across, up, lengthOf(xCells.extent), yCells.extent),
    cellAt: within(xCells, yCells),
  };
}

export async function planeOf(
  plane: Plane,
  signal?: AbortSignal,
): Promise<Frame & Pick<Picture, "kind" | "meaning">> {
  return { kind: "picture", meaning: meaningOf(plane.site.variable), ...(await frameOf(plane, signal)) };
}
