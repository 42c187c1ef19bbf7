// A list in each record, as a picture with the records along x. For SuperDARN that is the range-time plot.

import {
  isNumeric,
  type RaggedValues,
  type Span,
  UnsupportedError,
  type Variable,
} from "@sciconv/model/internal";
import { cellsAround } from "../axes/cells.ts";
import { axisOf, coordinateFrom, numbered } from "../axes/coordinates.ts";
import { abscissaOf } from "../axes/roles.ts";
import type { Figure, Picture } from "../figure.ts";
import { extentOf } from "../interval.ts";
import { quantityOf } from "../labels.ts";
import { floatsOf, indexesOf, only, readFloats, readSpans, samplingNote, thinned } from "../numbers.ts";
import type { PlotOptions } from "../options.ts";
import { columnOf, namedBy, neighbour, type Site } from "../sites.ts";
import { pickRecords } from "./beams.ts";
import { lineOf } from "./line.ts";
import { meaningOf } from "./meaning.ts";
import { MAX_CELLS_ALONG } from "./plane.ts";

/** As the DataMap mapping has it. A damaged number must not make the picture huge. */
const MAX_GATES = 4096;
/** A record alone is drawn about as long as one lasts. */
const LONE_MILLISECONDS = 3000;

/** Whether it has a value for each echo or range gate of a SuperDARN record, as lists or as a converted grid. */
export function hasGates(site: Site): boolean {
  const { type, shape } = site.variable;
  const others = namedBy(site.variable, "ancillary_variables");
  const isShaped = others.some((name) => name.endsWith(".shape"));
  return (
    others.includes("rsep") &&
    shape.length === (type.kind === "ragged" ? 1 : 2) &&
    !isShaped &&
    !!columnOf(site, "frang") &&
    !!columnOf(site, "rsep")
  );
}

async function readRecord(variable: Variable, row: number, signal?: AbortSignal): Promise<Float64Array> {
  const cell = variable.shape
    .slice(1)
    .map((size): Span => ({ start: 0, count: Math.min(size, MAX_GATES), step: 1 }));
  const stored = await readSpans(variable, [only(row), ...cell], signal);
  return floatsOf(variable, variable.type.kind === "ragged" ? (stored as RaggedValues).values : stored);
}

/** Gives a record's values by range gate. */
function gateReader(site: Site, signal: AbortSignal | undefined): (row: number) => Promise<Float64Array> {
  const { variable } = site;
  const [rows, gates] = variable.dimensions;
  const listed = !gates && namedBy(variable, "ancillary_variables").includes("slist");
  const list = listed
    ? neighbour(
        site,
        ({ name, dimensions, type }) =>
          name === "slist" &&
          dimensions[0] === rows &&
          type.kind === "ragged" &&
          isNumeric(type.element.kind),
      )
    : undefined;
  const numbering = gates && abscissaOf(site, gates);
  let numbers: Float64Array | undefined;
  return async (row) => {
    const values = await readRecord(variable, row, signal);
    if (numbering)
      numbers ??= await readFloats(numbering, [{ start: 0, count: values.length, step: 1 }], signal);
    const places = list ? await readRecord(list, row, signal) : numbers;
    if (!places || values.length === 0) return values.subarray(0, MAX_GATES);
    if (places.length !== values.length)
      throw new UnsupportedError(
        `in record ${row} it is not as long as slist, so its range gates are unknown`,
        { place: `variable ${site.path}` },
      );
    const placed = new Float64Array(
      Math.max(0, Math.min(MAX_GATES, Math.floor(extentOf(places)[1]) + 1)),
    ).fill(Number.NaN);
    for (const [at, gate] of places.entries()) placed[gate] = values[at];
    return placed;
  };
}

/** A record's values, and where they lie along y. */
interface Strip {
  readonly values: Float64Array;
  readonly first: number;
  readonly spacing: number;
  /** How many there could have been. */
  readonly length: number;
}

function stripReader(site: Site, signal: AbortSignal | undefined): (row: number) => Promise<Strip> {
  if (!hasGates(site)) {
    return async (row) => {
      const all = await readRecord(site.variable, row, signal);
      const span = thinned({ start: 0, count: Math.max(1, all.length), step: 1 }, MAX_CELLS_ALONG);
      return {
        values: indexesOf(span).map((at) => all[at]),
        first: 0,
        spacing: span.step,
        length: span.count,
      };
    };
  }
  const readGates = gateReader(site, signal);
  const columns = ["frang", "rsep", "nrang"].map((name) => columnOf(site, name));
  return async (row) => {
    const values = await readGates(row);
    const numbers: number[] = [];
    for (const column of columns) numbers.push(column ? (await readRecord(column, row, signal))[0] : 0);
    const [first, spacing, gates] = numbers;
    return { values, first, spacing, length: Math.max(values.length, gates <= MAX_GATES ? gates : 0) };
  };
}

export async function recordsFigure(site: Site, { slice, signal }: PlotOptions): Promise<Figure> {
  const { variable } = site;
  const [dimension] = variable.dimensions;
  const isRadar = hasGates(site);
  const { rows, total, levels, notes } = await pickRecords(site, isRadar, slice, signal);
  const [readStrip, abscissa] = [stripReader(site, signal), abscissaOf(site, dimension)];
  const strips: Strip[] = [];
  const times = new Float64Array(rows.length);
  for (const [at, row] of rows.entries()) {
    strips.push(await readStrip(row));
    if (abscissa) [times[at]] = await readRecord(abscissa, row, signal);
  }
  const isThinned = !isRadar && strips.some(({ spacing }) => spacing > 1);
  const common = {
    quantity: quantityOf(variable),
    notes: [
      ...notes,
      ...samplingNote(rows.length, total, "records"),
      ...(isThinned ? ["long lists are sampled"] : []),
    ],
    levels,
  };
  if (!isRadar && strips.length === 1) {
    const [{ values, spacing: step, length: count }] = strips;
    return {
      ...common,
      values,
      ...lineOf(variable, numbered({ name: "item", size: count }, { start: 0, count, step })),
    };
  }

  const across =
    abscissa && times.some(Number.isFinite)
      ? coordinateFrom(abscissa, times)
      : { ...numbered(dimension, only(0)), positions: rows };
  const cells = cellsAround(across.positions, {
    gaps: true,
    starts: isRadar,
    lone: across.kind === "time" ? LONE_MILLISECONDS : 1,
  });
  const height = strips.reduce((most, { values }) => Math.max(most, values.length), 0);
  const values = new Float64Array(strips.length * height).fill(Number.NaN);
  for (const [at, strip] of strips.entries()) values.set(strip.values, at * height);
  const [low, high] = extentOf(
    strips.flatMap(({ first, spacing, length }) => [first - spacing / 2, first + (length - 0.5) * spacing]),
  );
  const domain = low < high ? ([low, high] as const) : ([0, 1] as const);
  const cellAt: Picture["cellAt"] = (x, y) => {
    const at = cells.find(x);
    const item = at < 0 ? -1 : Math.round((y - strips[at].first) / strips[at].spacing);
    return item >= 0 && item < height ? at * height + item : -1;
  };
  return {
    ...common,
    kind: "picture",
    values,
    x: axisOf(across, cells.extent),
    y: isRadar ? { label: "slant range (km)", domain } : { label: "item (index)", domain, kind: "index" },
    meaning: meaningOf(variable),
    cellAt,
  };
}
