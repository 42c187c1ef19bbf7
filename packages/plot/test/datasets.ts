// Small datasets for the tests.
import { expect } from "vitest";
import { buildDataset } from "../../convert/dist/index.js";

export const SMALL = { width: 500, height: 400 };
export const count = (length, value = (at) => at) => Float64Array.from({ length }, (_, at) => value(at));
export const near = (value, tolerance) =>
  expect.toSatisfy((it) => Math.abs(it - value) <= tolerance, `near ${value}`);

/** `axes` gives each dimension's positions and attributes, and `value` takes the positions. */
export function grid(axes, value, attributes = {}) {
  const entries = Object.entries(axes);
  const points = entries.reduce(
    (all, [, [positions]]) => all.flatMap((point) => [...positions].map((it) => [...point, it])),
    [[]],
  );
  return buildDataset({
    dimensions: Object.fromEntries(entries.map(([name, [positions]]) => [name, positions.length])),
    variables: {
      ...Object.fromEntries(
        entries.map(([name, [values, own]]) => [
          name,
          { values: Float64Array.from(values), attributes: own },
        ]),
      ),
      field: {
        values: Float64Array.from(points, (point) => value(...point)),
        dimensions: Object.keys(axes),
        attributes,
      },
    },
  });
}
export const image = (values, width, attributes, type) =>
  buildDataset({
    dimensions: { y: values.length / width, x: width },
    variables: { image: { values, dimensions: ["y", "x"], attributes, type } },
  });
export const [EAST, NORTH] = [{ units: "degrees_east" }, { units: "degrees_north" }];
export const lon = [count(12, (at) => 5 * at), EAST];
