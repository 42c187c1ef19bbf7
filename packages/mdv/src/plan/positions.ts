import type { VariableParts } from "@sciconv/model/internal";
import { type AxisValues, positionsOf } from "../geometry/positions.ts";
import { numbersIn, refusal } from "./context.ts";
import type { Gridded } from "./grids.ts";
import { readFrame } from "./placement.ts";

/** The latitude and longitude of a CF grid's cells; none if its projection gives no positions. */
export async function positionsOfGrid(
  grid: Gridded,
  signal: AbortSignal | undefined,
): Promise<VariableParts[]> {
  const { placement, toGrid, flattening } = readFrame(grid, undefined);
  if (flattening !== 0)
    throw refusal(
      grid.field,
      "its grid mapping is on an ellipsoid",
      "sciconv computes positions on a sphere only.",
    );
  const along = async (
    variable: VariableParts,
    convert: (value: number) => number = Number,
  ): Promise<AxisValues> => {
    const values = (await numbersIn(variable, signal)).map(convert);
    return { dimension: variable.dimensions[0], at: (index) => values[index] };
  };
  const z = grid.z?.dimensions.length ? await along(grid.z) : undefined;
  return positionsOf(placement, { x: await along(grid.x, toGrid[0]), y: await along(grid.y, toGrid[1]), z });
}
