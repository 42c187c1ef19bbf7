// CfRadial stores the rays of all its sweeps along one dimension, each with its own angles.

import { isNumeric, type Span } from "@sciconv/model/internal";
import { unwrapped } from "../axes/cells.ts";
import { type Coordinate, coordinateFrom, coordinateOf } from "../axes/coordinates.ts";
import { levelLabel } from "../axes/levels.ts";
import { abscissaOf, roleOf } from "../axes/roles.ts";
import { spansOf, whole } from "../axes/spans.ts";
import type { Figure } from "../figure.ts";
import { spreadOf } from "../interval.ts";
import { quantityOf } from "../labels.ts";
import { only, readFloats, samplingNote, thinned } from "../numbers.ts";
import type { PlotOptions } from "../options.ts";
import { columnOf, neighbour, type Site } from "../sites.ts";
import { meaningOf } from "./meaning.ts";
import { MAX_CELLS_ALONG } from "./plane.ts";
import { sweepOf } from "./sweep.ts";

/** An antenna that moves less, in degrees, is staring. */
const LEAST_SWEEP = 5;

/** One sweep, picked by slicing `sweep`. Undefined for other data, and if the rays are sliced instead. */
export async function raysFigure(
  site: Site,
  { slice = {}, signal }: PlotOptions,
): Promise<Figure | undefined> {
  const { variable } = site;
  const [rays, gates, ...others] = variable.dimensions;
  if (
    !gates ||
    others.length > 0 ||
    roleOf(abscissaOf(site, gates)) !== "range" ||
    Object.hasOwn(slice, rays.name)
  )
    return undefined;
  const [azimuths, elevations] = ["azimuth", "elevation"].map((name) => columnOf(site, name));
  const [starts, ends] = ["start", "end"].map((end) =>
    neighbour(
      site,
      ({ name, shape, type }) =>
        name === `sweep_${end}_ray_index` && shape.length === 1 && shape[0] > 0 && isNumeric(type.kind),
    ),
  );
  if (!azimuths || !elevations || !starts || ends?.shape[0] !== starts.shape[0]) return undefined;

  const [sweeps] = starts.dimensions;
  const [{ start: index } = only(0), wanted = whole(gates)] = spansOf([sweeps, gates], slice);
  const [[first], [last]] = [
    await readFloats(starts, [only(index)], signal),
    await readFloats(ends, [only(index)], signal),
  ];
  if (!(Number.isInteger(first) && Number.isInteger(last) && first >= 0 && first < last && last < rays.size))
    return undefined;
  const spans = [{ start: first, count: last - first + 1, step: 1 }, wanted].map((span: Span) =>
    thinned(span, MAX_CELLS_ALONG),
  );
  const angles: Coordinate[] = [];
  for (const [role, column] of [
    ["azimuth", azimuths],
    ["elevation", elevations],
  ] as const)
    angles.push({
      ...coordinateFrom(column, unwrapped(await readFloats(column, [spans[0]], signal))),
      name: role,
      role,
    });
  const [moving, steady] = angles.sort((a, b) => spreadOf(b.positions) - spreadOf(a.positions));
  if (!(spreadOf(moving.positions) > LEAST_SWEEP)) return undefined;

  const middle = steady.positions.toSorted()[steady.positions.length >> 1];
  const fixed = { ...steady, positions: Float64Array.of(Math.round(10 * middle) / 10) };
  const values = await readFloats(variable, spans, signal);
  const range = await coordinateOf(site, 1, spans[1], undefined, signal);
  const indexOf = (gate: number, ray: number): number =>
    gate < 0 || ray < 0 ? -1 : ray * spans[1].count + gate;
  const frame = sweepOf({ values, coordinates: [fixed] }, range, moving, indexOf);
  const time = await coordinateOf(site, 0, only(first), undefined, signal);
  return (
    frame && {
      ...frame,
      kind: "picture",
      quantity: quantityOf(variable),
      meaning: meaningOf(variable),
      values,
      levels: [{ dimension: sweeps.name, size: sweeps.size, index, label: levelLabel(fixed) }],
      notes: [
        ...(time.kind === "time" ? [levelLabel(time)] : []),
        ...samplingNote(values.length, (last - first + 1) * wanted.count),
      ],
    }
  );
}
