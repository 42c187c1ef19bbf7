// World coordinates, worked out as they are read.
import { type Batch, product, type Region, settleAll } from "@sciconv/model/internal";
import type { Transform } from "@sciconv/wcs/internal";
import type { Axis } from "../../../draft.ts";
import { mapNumbers, type Numbers, numbersIn } from "../values.ts";
import type { Described } from "./described.ts";

/** For a pixel list, which has no extent. */
const PROBED_SIZE = 1000;

export function worldAt(transform: Transform, axis: number, pixel: readonly number[]): number {
  const columns = transform.axes.map((_, j) => Float64Array.of(pixel[j] ?? 0));
  transform.toWorld(columns, axis);
  return columns[axis][0];
}

/** The values at the first, middle and last pixel. */
export function probe(transform: Transform, axis: number, sizes: readonly number[]): number[] {
  const lasts = sizes.length > 0 ? sizes.map((size) => size - 1) : transform.axes.map(() => PROBED_SIZE);
  return [0, 0.5, 1].map((part) =>
    worldAt(
      transform,
      axis,
      lasts.map((last) => Math.floor(last * part)),
    ),
  );
}

/** The dimensions that a world axis varies along, in the array's order. */
export function dimensionsOf({ site, axes, list }: Described, transform: Transform, axis: number): Axis[] {
  const { dimensions } = site.variable;
  return list
    ? [...dimensions]
    : dimensions.filter((it) => transform.axes[axis].pixelAxes.includes(axes.indexOf(it)));
}

function pixelsIn({ start, count, step }: Region, position: number, batch: Batch): Float64Array {
  const bytes = batch.allocate(8 * product(count));
  const pixels = new Float64Array(bytes.buffer, bytes.byteOffset, product(count)).fill(0);
  const run = product(count.slice(position + 1));
  for (let at = 0, index = 0; position >= 0 && at < pixels.length; index = (index + 1) % count[position]) {
    const pixel = start[position] + index * step[position];
    for (const end = at + run; at < end; at++) pixels[at] = pixel;
  }
  return pixels;
}

/** An axis of a map, as a coordinate: without the jump at 360 degrees, and without the noise of radians. */
function alongMap(numbers: Numbers, transform: Transform, axis: number, runsOn = false): Numbers {
  const { keywords, axes } = transform;
  const reference = axes.map((_, j) =>
    axes[axis].pixelAxes.includes(j) ? (keywords.number(`CRPIX${j + 1}`) ?? 0) - 1 : 0,
  );
  const middle = axes[axis].kind === "longitude" ? worldAt(transform, axis, reference) : 0;
  return mapNumbers(numbers, (value) => {
    const turns = !runsOn && Math.abs(value - middle) > 180 + 1e-9 ? Math.round((value - middle) / 360) : 0;
    return Math.round((value - 360 * turns) * 1e11) / 1e11;
  });
}

/** Over `dimensions`. Along the array's others, it is taken at the first pixel. */
export function worldNumbers(
  { axes, list, runsOn }: Described,
  transform: Transform,
  axis: number,
  dimensions: readonly Axis[],
): Numbers {
  const positions = transform.axes.map((_, j) => dimensions.indexOf(axes[j] as Axis));
  const columns = list?.map((column) => mapNumbers(numbersIn(column), (pixel) => pixel - 1));
  // A projection's two axes come out of one calculation.
  const group = transform.axes[axis].projected ? "sky" : axis;
  const numbers: Numbers = async (region, batch) => {
    const key = JSON.stringify([group, positions, region]);
    const world = await batch.once(transform, key, async () => {
      const values = columns
        ? await settleAll(columns.map((column) => column(region, batch)))
        : positions.map((position) => pixelsIn(region, position, batch));
      transform.toWorld(values, axis);
      return values;
    });
    return world[axis];
  };
  return group === "sky" && dimensions.length === 1 && !list
    ? alongMap(numbers, transform, axis, runsOn)
    : numbers;
}
