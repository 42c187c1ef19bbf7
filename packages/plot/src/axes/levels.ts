// Says where a figure lies along the dimensions that it does not span.
import { type Dimension, isNumeric, type Span, type Variable } from "@sciconv/model/internal";
import { amountText, timeText } from "../labels.ts";
import { readFloats, readSpans } from "../numbers.ts";
import { namedBy, neighbour, type Site, said } from "../sites.ts";
import { type Coordinate, coordinateFrom } from "./coordinates.ts";

/** By their numbers from -8 to 4, as in table 29 of FITS 4.0. */
const STOKES = ["YX", "XY", "YY", "XX", "LR", "RL", "LL", "RR", "", "I", "Q", "U", "V"];
const MAX_NAME_LENGTH = 40;
const MAX_SCALARS = 3;

export function levelLabel({ name, units, kind, calendar, positions: [position] }: Coordinate): string {
  if (kind === "time") return timeText(position, calendar);
  if (name === "STOKES" && STOKES[position + 8]) return `Stokes ${STOKES[position + 8]}`;
  return `${name} ${kind === "index" ? "index " : ""}${amountText(position, units)}`;
}

/** The names of some steps of a dimension, such as its stations. */
export async function namesAlong(
  site: Site,
  dimension: Dimension,
  span: Span,
  signal: AbortSignal | undefined,
): Promise<string[] | undefined> {
  const listed = [dimension.name, ...namedBy(site.variable, "coordinates")];
  const variable = neighbour(
    site,
    (it) =>
      it.dimensions[0] === dimension &&
      (it.type.kind === "text" ? it.shape.length === 1 : it.type.kind === "char" && it.shape.length === 2) &&
      (listed.includes(it.name) || said(it, "cf_role") !== ""),
  );
  if (!variable) return undefined;
  const width = Math.min(variable.shape[1] ?? 0, 4 * MAX_NAME_LENGTH);
  const isChars = variable.type.kind === "char";
  const stored = await readSpans(
    variable,
    isChars ? [span, { start: 0, count: width, step: 1 }] : [span],
    signal,
  );
  return Array.from({ length: span.count }, (_, at) => {
    const name = isChars
      ? new TextDecoder().decode((stored as Uint8Array).subarray(at * width, (at + 1) * width))
      : (stored as string[])[at];
    const text = name.split("\0")[0].trim();
    return text.length > MAX_NAME_LENGTH ? `${text.slice(0, MAX_NAME_LENGTH)}…` : text;
  });
}

/** What is left of the dimensions that were cut to one step and dropped: CF's scalar coordinates. */
export async function scalarLabels(site: Site, signal: AbortSignal | undefined): Promise<string[]> {
  const scalars = namedBy(site.variable, "coordinates").flatMap(
    (name): Variable | [] =>
      neighbour(site, (it) => it.name === name && it.shape.length === 0 && isNumeric(it.type.kind)) ?? [],
  );
  const labels: string[] = [];
  for (const variable of scalars.slice(0, MAX_SCALARS)) {
    const values = await readFloats(variable, [], signal);
    if (!Number.isFinite(values[0])) continue;
    const coordinate = coordinateFrom(variable, values);
    // A forecast has several times, which must not be taken for each other.
    const prefix = coordinate.kind === "time" && variable.name !== "time" ? `${variable.name} ` : "";
    labels.push(prefix + levelLabel(coordinate));
  }
  return labels;
}
