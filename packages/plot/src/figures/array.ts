// Decides which dimensions of an array the figure spans, and reads a sample of those at one step of the others.
import { product, type Span } from "@sciconv/model/internal";
import { type Coordinate, coordinateFrom, coordinateOf, roleAlong } from "../axes/coordinates.ts";
import { worldOf } from "../axes/header.ts";
import { levelLabel, namesAlong, scalarLabels } from "../axes/levels.ts";
import { isVertical, type Role, wavelengthsOf } from "../axes/roles.ts";
import { spansOf, whole } from "../axes/spans.ts";
import type { Figure } from "../figure.ts";
import { quantityOf } from "../labels.ts";
import { only, readFloats, samplingNote, thinned } from "../numbers.ts";
import type { Level, PlotOptions } from "../options.ts";
import type { Site } from "../sites.ts";
import { lineOf } from "./line.ts";
import { classesOf, colourAxisOf, meaningOf, readColours } from "./meaning.ts";
import { MAX_CELLS_ALONG, planeOf } from "./plane.ts";

const MAX_POINTS = 100_000;
/** A last dimension that is no longer holds components, such as colours or the parts of a vector. */
const MAX_COMPONENTS = 4;

/** Dimensions that make a picture together, as x and y. */
const PAIRS: readonly (readonly [Role, Role])[] = [
  ["longitude", "latitude"],
  ["x", "y"],
];

/** The dimension along x, and for a picture the one along y. */
function spanned(roles: readonly (Role | undefined)[], spans: readonly Span[]): number[] {
  const long = [...spans.keys()].filter((axis) => spans[axis].count > 1);
  if (long.length < 2) return [long[0] ?? spans.length - 1];
  const pair = PAIRS.map((both) =>
    both.flatMap((role) => long.find((axis) => roles[axis] === role) ?? []),
  ).find((axes) => axes.length === 2);
  if (pair) return pair;
  const isComponents = (axis: number): boolean => spans[axis].count <= MAX_COMPONENTS;
  const [last, ...others] = long.reverse();
  const [x, y] =
    others.length > 1 && isComponents(last) && !others.slice(0, 2).some(isComponents) ? others : long;
  const turns = roles[y] === "time" || (isVertical(roles[x]) && !isVertical(roles[y]));
  return turns ? [y, x] : [x, y];
}

export async function arrayFigure(site: Site, { slice, signal }: PlotOptions): Promise<Figure> {
  const { variable } = site;
  const asked = spansOf(variable.dimensions, slice);
  const wanted = asked.map((span, axis) => span ?? whole(variable.dimensions[axis]));
  const colourAxis = colourAxisOf(variable);
  const isColoured = colourAxis !== undefined && !asked[colourAxis] && wanted.every(({ count }) => count > 1);
  const wavelengths = wanted[1]?.count > 1 ? wavelengthsOf(site) : undefined;
  const worldAt = await worldOf(site, signal);
  const roles = wanted.map((span, axis) => roleAlong(site, axis, span, worldAt?.(wanted)));
  const axes = wavelengths ? [1] : spanned(roles, isColoured ? wanted.with(colourAxis, only(0)) : wanted);
  const most = axes.length === 1 ? MAX_POINTS : MAX_CELLS_ALONG;
  const sampleAt = (fraction: number): Span[] =>
    wanted.map((span, axis) =>
      axes.includes(axis)
        ? thinned(span, most)
        : only(span.start + Math.floor(fraction * span.count) * span.step),
    );
  let spans = sampleAt(0);
  let values = await (isColoured
    ? readColours(variable, spans, colourAxis, signal)
    : readFloats(variable, spans, signal));
  // The lowest level of a volume, and the first channel of a cube, are often empty.
  if (values.every(Number.isNaN) && wanted.some(({ count }, axis) => count > 1 && !axes.includes(axis))) {
    spans = sampleAt(0.5);
    values = await readFloats(variable, spans, signal);
  }

  const world = worldAt?.(spans);
  const coordinates: Coordinate[] = [];
  for (const [axis, span] of spans.entries())
    coordinates.push(await coordinateOf(site, axis, span, world, signal));
  if (wavelengths && wavelengths !== variable) {
    const positions = await readFloats(wavelengths, spans, signal);
    if (positions.some(Number.isFinite)) coordinates[1] = coordinateFrom(wavelengths, positions);
  }
  const levels: Level[] = [];
  for (const [axis, dimension] of variable.dimensions.entries()) {
    if (axes.includes(axis) || (isColoured && axis === colourAxis)) continue;
    const [{ name, size }, coordinate] = [dimension, coordinates[axis]];
    const [own] =
      (coordinate.kind !== "time" && (await namesAlong(site, dimension, spans[axis], signal))) || [];
    const label = own ? `${name} ${own}` : levelLabel(coordinate);
    if (own || size > 1 || coordinate.kind !== "index")
      levels.push({ dimension: name, size, index: spans[axis].start, label });
  }
  const notes = [
    ...(await scalarLabels(site, signal)),
    ...samplingNote(values.length, product(axes.map((axis) => wanted[axis].count))),
  ];
  const common = { quantity: quantityOf(variable), values, levels, notes };
  const [x, y] = axes;
  if (y === undefined) return { ...common, ...lineOf(variable, coordinates[x]) };
  const { note, ...frame } = await planeOf({ site, spans, coordinates, values, world, x, y }, signal);
  return {
    ...common,
    ...frame,
    kind: "picture",
    notes: note ? [...notes, note] : notes,
    meaning: isColoured ? "colour" : meaningOf(variable),
    classes: classesOf(variable),
  };
}
