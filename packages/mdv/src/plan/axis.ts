// MDV's x and y are a first value and a step.
import { type Dimension, LossError, type VariableParts } from "@sciconv/model/internal";
import { notedHeader } from "../notes.ts";
import { numbersIn, type Planning, refusal } from "./context.ts";
import { isLongitude } from "./coordinates.ts";
import type { Gridded } from "./grids.ts";

interface EvenAxis {
  readonly first: number;
  readonly step: number;
}

/** Of a step: coordinates are often rounded to a few decimals. */
const HARMLESS = 1e-3;
const FLOAT32_EPSILON = 2 ** -23;

/** Longitudes go on rising where they would wrap round. */
export async function axisValues(
  variable: VariableParts,
  signal: AbortSignal | undefined,
): Promise<number[]> {
  const values = await numbersIn(variable, signal);
  if (values.length < 3 || !isLongitude(variable)) return values;
  for (let index = 1; index < values.length; index++) {
    const jump = values[index] - values[index - 1];
    if (Math.abs(jump) > 180) values[index] -= 360 * Math.round(jump / 360);
  }
  return values;
}

function largestError(values: readonly number[], { first, step }: EvenAxis): number {
  const error = (value: number, index: number): number =>
    Object.is(value, first + index * step) ? 0 : Math.abs(value - first - index * step);
  return values.reduce((most, value, index) => Math.max(most, error(value, index)), 0);
}

/** `before` is the axis that the file had, if it was MDV; `round` is how the header stores a number. */
export function fitAxis(
  variable: VariableParts,
  values: readonly number[],
  before: EvenAxis | undefined,
  round: (value: number) => number,
  { lossy, report }: Planning,
): EvenAxis {
  const [first, last] = [values[0], values[values.length - 1]];
  const reach = Math.max(Math.abs(first), Math.abs(last));
  if (before && largestError(values, before) <= (1e-9 * Math.max(reach, Math.abs(before.step)) || 0))
    return before;
  const step = values.length > 1 ? (last - first) / (values.length - 1) : (before?.step ?? 1);
  const axis = { first: round(first), step: round(step) };
  const error = largestError(values, axis);
  const cells = error / Math.abs(axis.step);
  const forwards = axis.step > 0 || (before !== undefined && before.step < 0);
  const uneven = `its values are not evenly spaced and rising, as MDV needs${cells > 0 && Number.isFinite(cells) ? `: some are off by ${Number(cells.toPrecision(2))} of a cell` : ""}`;
  const evenPart = `an even part with --slice ${variable.dimensions[0].name}=START:STOP`;
  if (!forwards || !(cells < 0.5)) throw refusal(variable, uneven, `Regrid it, or pick ${evenPart}.`);
  if (cells <= HARMLESS || error <= 2 * FLOAT32_EPSILON * reach) return axis;
  if (!lossy)
    throw new LossError(uneven, {
      place: `variable ${variable.name}`,
      hint: `Use --lossy to space them evenly, or pick ${evenPart}.`,
    });
  report(
    "lost",
    variable,
    `its values are spaced evenly, which moves some by ${Number(cells.toPrecision(2))} of a cell`,
  );
  return axis;
}

/** The x and y axes whose values fall, other than those that did so in MDV already. */
export async function backwardAxes(
  grids: readonly Gridded[],
  signal: AbortSignal | undefined,
): Promise<Set<Dimension>> {
  const exempt = new Map<VariableParts, boolean>();
  for (const { field, x, y } of grids) {
    const before = await notedHeader(field);
    exempt.set(x, exempt.get(x) || (before?.grid_dx ?? 0) < 0);
    exempt.set(y, exempt.get(y) || (before?.grid_dy ?? 0) < 0);
  }
  const backward = new Set<Dimension>();
  for (const [coordinate, fell] of exempt) {
    const values = fell ? [] : await axisValues(coordinate, signal);
    if (values[1] < values[0]) backward.add(coordinate.dimensions[0]);
  }
  return backward;
}
