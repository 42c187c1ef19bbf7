import { allVariables } from "@sciconv/model/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { plain } from "../../../test/support/files.ts";
import { buildDataset, diff, LossError, open } from "../src/index.ts";
import { datasetInit, gridInit } from "./arbitrary.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

test.each(["fits", "cdf1", "cdf2", "cdf5", "netcdf4", "hdf5"])(
  "any dataset comes back from %s as it was, or is refused",
  async (to) => {
    let returned = 0;
    await fc.assert(
      fc.asyncProperty(datasetInit, async (init) => {
        const dataset = buildDataset(init);
        const result = await converted(dataset, to).catch((error) => {
          // The one refusal allowed: 64-bit integers that CDF-1 and CDF-2 have no exact type for.
          if (error instanceof LossError && /int64 values/.test(error.message) && /^cdf[12]/.test(to))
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

const fewer = { ...runs, numRuns: Math.ceil(runs.numRuns / 4) };
const anyTarget = fc.constantFrom("fits", "cdf5", "netcdf4", "hdf5", "datamap");

test("any grid comes back from MDV as it was, with whatever is beside it", async () => {
  await fc.assert(
    fc.asyncProperty(gridInit, async (init) => {
      const dataset = buildDataset(init);
      expect(await contentsOf(await lifted(await bytesAs(dataset, "mdv")))).toEqual(
        await contentsOf(dataset),
      );
    }),
    fewer,
  );
});

test("any dataset comes through any chain of formats, and diff agrees", async () => {
  await fc.assert(
    fc.asyncProperty(
      datasetInit,
      fc.array(anyTarget, { minLength: 2, maxLength: 4 }),
      async (init, chain) => {
        const dataset = buildDataset(init);
        let current = dataset;
        for (const to of chain) current = await bytesAs(current, to);
        expect(await contentsOf(await lifted(current))).toEqual(await contentsOf(dataset));
        expect((await diff(dataset, current)).differences).toEqual([]);
      },
    ),
    fewer,
  );
});

/** The same strided box of values that were read whole. */
async function cutFrom(variable, { start, count, step }) {
  const { type, shape } = variable;
  const dimensions = Object.fromEntries(shape.map((size, axis) => [`d${axis}`, size]));
  const copy = { type, dimensions: Object.keys(dimensions), values: await variable.read() };
  // Text that is shown as Latin-1 may outgrow its width.
  if (type.kind === "text") copy.type = { kind: "text" };
  return buildDataset({ dimensions, variables: { copy } }).variable("copy").read({ start, count, step });
}

test("any slice of a converted file, and of what it leads back to, is that slice of a full read", async () => {
  const numbers = fc.infiniteStream(fc.nat(11));
  const cases = fc.oneof(
    { arbitrary: fc.tuple(datasetInit, anyTarget), weight: 4 },
    fc.tuple(gridInit, fc.constant("mdv")),
  );
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(cases, numbers, async ([init, to], stream) => {
      const next = (below) => stream.next().value % below;
      const bytes = await bytesAs(buildDataset(init), to);
      for (const variable of [await open(bytes), await lifted(bytes)].flatMap(allVariables)) {
        const { shape } = variable;
        if (shape.includes(0)) continue;
        const [start, step] = [shape.map(next), shape.map(() => 1 + next(2))];
        const count = shape.map((size, axis) => 1 + next(Math.ceil((size - start[axis]) / step[axis])));
        const box = { start, count, step };
        expect(plain(await variable.read(box))).toEqual(plain(await cutFrom(variable, box)));
        compared++;
      }
    }),
    fewer,
  );
  expect(compared).toBeGreaterThan(fewer.numRuns);
});

test("a variable named PRIMARY goes back to its place among grids", async () => {
  const grid = { dimensions: ["y", "x"], values: [1] };
  const dataset = buildDataset({ dimensions: { y: 1 }, variables: { a: grid, PRIMARY: grid } });
  const { bytes } = await converted(dataset, "fits");
  expect(await contentsOf(await lifted(bytes))).toEqual(await contentsOf(dataset));
});
