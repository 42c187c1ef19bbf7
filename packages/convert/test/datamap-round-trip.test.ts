import fc from "fast-check";
import { expect, test } from "vitest";
import { record, TYPES } from "../../../test/support/datamap.ts";
import { buildDataset } from "../src/index.ts";
import { datasetInit } from "./arbitrary.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) };
const TARGETS = ["cdf5", "fits", "netcdf4", "hdf5"];

const VALUES = {
  int8: [0, 1, -128, -127, 127],
  uint8: [0, 255, 254],
  int16: [0, 3, -32768, -32767],
  uint16: [0, 65535],
  int32: [0, -(2 ** 31), 1 - 2 ** 31],
  uint32: [0, 2 ** 32 - 1],
  int64: [0n, -(2n ** 63n), 2n - 2n ** 63n],
  uint64: [1n, 2n ** 64n - 1n],
  float32: [0, -0, 1.5, Number.NaN, 15 * 2 ** 119],
  float64: [0.1, Number.NaN, 15 * 2 ** 119, Number.NEGATIVE_INFINITY],
  string: ["", "a", "two words ", " ", "Troms\xf8", "\xc3\xa9"],
  record: [null, record([["n", "int8", 1]], [["s", "string", ["x"]]])],
};
const valuesOf = (type, length) =>
  fc.array(fc.constantFrom(...VALUES[type]), { minLength: length, maxLength: length });
const arrayOf = (name, type, shape) =>
  valuesOf(
    type,
    shape.reduce((total, size) => total * size, 1),
  ).map((values) => [name, type, values, shape]);

const name = fc.constantFrom(
  "a",
  "A",
  "b",
  "a.shape",
  "a.type",
  "time",
  "record",
  "a/b",
  "",
  "\xe9",
  "sciconv",
  "v",
);
const type = fc.constantFrom(...Object.keys(TYPES));
const fields = (field) => fc.uniqueArray(field, { maxLength: 4, selector: ([key]) => key });
const scalar = fc.tuple(name, type).chain(([key, of]) => valuesOf(of, 1).map(([value]) => [key, of, value]));
const array = fc
  .tuple(name, type, fc.array(fc.nat(2), { minLength: 1, maxLength: 3 }))
  .chain((args) => arrayOf(...args));
const anyRecord = fc.tuple(fields(scalar), fields(array)).map((args) => record(...args));

/** Mostly as radars write them, but with any of the faults that change how gates are placed. */
const beam = fc
  .record({
    slist: fc.oneof(
      { arbitrary: fc.subarray([0, 1, 2, 3, 4]), weight: 12 },
      { arbitrary: fc.shuffledSubarray([0, 1, 2, 9]), weight: 2 },
      fc.constantFrom([1, 1], [-1], [30000]),
    ),
    nrang: fc.constantFrom(5, 5, 5, 3, 0, 32000),
    lags: fc.constantFrom(2, 2, 1),
    extra: fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 0, 1),
    kind: fc.constantFrom("float32", "float32", "float32", "float64", "int16"),
    second: fc.constantFrom(0, 1, 59, 99),
    frang: fc.constantFrom(180, 180, 90),
  })
  .chain(({ slist, nrang, lags, extra, kind, second, frang }) => {
    const time = [2020, 1, 2, 3, 4, second].map((it, at) => [
      `time.${["yr", "mo", "dy", "hr", "mt", "sc"][at]}`,
      "int16",
      it,
    ]);
    const scalars = [
      ["rawacf.revision.major", "int32", 1],
      ["nrang", "int16", nrang],
      ["frang", "int16", frang],
      ["rsep", "int16", 45],
    ];
    const arrays = fc.tuple(
      arrayOf("ltab", "int16", [lags + 1, 2]),
      arrayOf("pwr0", "float32", [Math.min(6, nrang)]),
      fc.constant(["slist", "int16", slist]),
      arrayOf("v", kind, [slist.length + extra]),
      arrayOf("gflg", "int8", [slist.length]),
      arrayOf("nlag", "uint64", [slist.length]),
      arrayOf("acfd", "float32", [slist.length, lags, 2]),
    );
    const dropped = fc.oneof(fc.constant([]), fc.subarray([0, 1, 3, 4, 5, 6]), fc.constant([2, 3, 4, 5, 6]));
    return fc.tuple(arrays, dropped).map(([all, out]) =>
      record(
        [...time, ...scalars],
        all.filter((_, at) => !out.includes(at)),
      ),
    );
  });

const fileOf = (each) =>
  fc.array(each, { minLength: 1, maxLength: 4 }).map((records) => Buffer.concat(records));

test.each([
  ["any", anyRecord],
  ["radar", beam],
])("%s records come back byte for byte through each format in turn", async (_name, each) => {
  await fc.assert(
    fc.asyncProperty(
      fileOf(each),
      fc.shuffledSubarray(TARGETS, { minLength: 1 }),
      async (original, targets) => {
        let bytes = original;
        for (const to of targets) bytes = await bytesAs(bytes, to);
        const back = await converted(bytes, "datamap", { strict: true });
        expect(back.notable.filter(({ message }) => !message.includes("not UTF-8"))).toEqual([]);
        expect(back.bytes.toString("latin1")).toBe(original.toString("latin1"));
      },
    ),
    runs,
  );
});

test("any dataset comes back from DataMap as it was", async () => {
  await fc.assert(
    fc.asyncProperty(datasetInit, async (init) => {
      const dataset = buildDataset(init);
      expect(await contentsOf(await lifted(await bytesAs(dataset, "datamap")))).toEqual(
        await contentsOf(dataset),
      );
    }),
    runs,
  );
});
