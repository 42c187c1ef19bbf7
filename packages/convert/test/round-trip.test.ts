import fc from "fast-check";
import { expect, test } from "vitest";
import { buildDataset, LossError } from "../src/index.ts";
import { datasetInit } from "./arbitrary.ts";
import { contentsOf, converted, lifted } from "./support.ts";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

test.each(["fits", "cdf1", "cdf5", "netcdf4", "hdf5"])(
  "any dataset comes back from %s as it was, or is refused",
  async (to) => {
    let returned = 0;
    await fc.assert(
      fc.asyncProperty(datasetInit, async (init) => {
        const dataset = buildDataset(init);
        const result = await converted(dataset, to).catch((error) => {
          // The one refusal allowed: 64-bit integers that the target has no exact type for.
          if (error instanceof LossError && /int64 values/.test(error.message) && to !== "cdf5")
            return undefined;
          throw error;
        });
        if (!result) return;
        expect(await contentsOf(await lifted(result.bytes))).toEqual(await contentsOf(dataset));
        returned++;
      }),
      runs,
    );
    expect(returned).toBeGreaterThan(runs.numRuns / 3);
  },
);

test("a variable named PRIMARY goes back to its place among grids", async () => {
  const grid = { dimensions: ["y", "x"], values: [1] };
  const dataset = buildDataset({ dimensions: { y: 1 }, variables: { a: grid, PRIMARY: grid } });
  const { bytes } = await converted(dataset, "fits");
  expect(await contentsOf(await lifted(bytes))).toEqual(await contentsOf(dataset));
});
