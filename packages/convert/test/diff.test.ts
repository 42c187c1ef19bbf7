import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { counting, messages } from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { buildDataset, diff, open, rename, setAttributes, unpack } from "../src/index.ts";
import { datasetInit } from "./arbitrary.ts";
import { bytesAs, contentsOf } from "./support.ts";

const read = (name) => readFileSync(sample(name));
const one = (v) => buildDataset({ variables: { v } });
const linesOf = ({ differences }) => differences.map(({ path, message }) => `${path}: ${message}`);

/** The elements that differ, as the command prints them. */
async function listed(a, b, options) {
  const { differences } = await diff(one(a), one(b), { valuesOnly: true, ...options });
  expect(differences.filter(({ kind }) => kind !== "values")).toEqual([]);
  return differences.flatMap(({ first }) =>
    first.map(({ index, part, a, b }) => `[${index}]${part} ${a}|${b}`),
  );
}

describe("values", () => {
  const packed = (values, attributes) => ({
    values: Int16Array.from(values),
    attributes: { scale_factor: 0.5, add_offset: 10, _FillValue: -1, ...attributes },
  });
  const pairs = (p, q) => ({
    type: {
      kind: "compound",
      members: [
        { name: "p", type: { kind: "text" } },
        { name: "q", type: { kind: "int8" }, shape: [2] },
      ],
    },
    values: { members: new Map(Object.entries({ p, q })) },
  });
  const big = (value, attributes) => ({ values: BigInt64Array.of(value), attributes });

  test.each([
    ["NaN and infinity", [Number.NaN, Infinity], Float32Array.of(Number.NaN, Infinity), {}, []],
    ["NaN and a number", [Number.NaN], [1], { tolerance: 1e300 }, ["[0] NaN|1"]],
    ["infinity and a number", [Infinity], [1], { relativeTolerance: 1 }, ["[0] Infinity|1"]],
    ["zeros", [0], [-0], {}, ["[0] 0|-0"]],
    ["zeros, with a tolerance", [0], [-0], { tolerance: 0 }, []],
    ["a tolerance", [1, 1], [1.25, 1.5], { tolerance: 0.25 }, ["[1] 1|1.5"]],
    ["a relative one", [100, 1], [101, 2], { relativeTolerance: 0.01 }, ["[1] 1|2"]],
    ["rounding", [0.1], Float32Array.of(0.1), {}, ["[0] 0.1|0.10000000149011612"]],
    [
      "large integers",
      big(2n ** 53n + 1n),
      big(2n ** 53n),
      { tolerance: 0.5 },
      ["[0] 9007199254740993|9007199254740992"],
    ],
    [
      "one and its float",
      big(2n ** 53n + 1n, { _FillValue: 0n }),
      [2 ** 53],
      {},
      ["[0] 9007199254740993|9007199254740992"],
    ],
    ["packed and unpacked", packed([2, -1, 4]), [11, Number.NaN, 13], {}, ["[2] 12 (stored 4)|13"]],
    [
      "a tolerance in physical units",
      packed([0, 0]),
      packed([1, 2]),
      { tolerance: 0.5 },
      ["[1] 10 (stored 0)|11 (stored 2)"],
    ],
    [
      "the same bytes, scaled otherwise",
      packed([0, 2]),
      packed([0, 2], { scale_factor: 1 }),
      {},
      ["[1] 11 (stored 2)|12 (stored 2)"],
    ],
    [
      "the same bytes, masked in one",
      packed([-1]),
      packed([-1], { _FillValue: 7 }),
      {},
      ["[0] missing (stored -1)|9.5 (stored -1)"],
    ],
    ["booleans", [true, null], [true, false], {}, ["[1] undefined|false"]],
    ["text", ["a", "b "], { values: ["a", "b"], type: { kind: "text", width: 4 } }, {}, ['[1] "b "|"b"']],
    ["lists", [[1, 2], [3], [4, 5]], [[1, 2], [], [4, 6]], {}, ["[1] a list of 1|a list of 0", "[2][1] 5|6"]],
    ["compounds", pairs(["a", "b"], [1, 2, 3, 4]), pairs(["a", "b"], [1, 2, 3, 5]), {}, ["[1].q[1] 4|5"]],
    [
      "complex numbers",
      { type: { kind: "complex", part: "float32" }, values: [1, 2, 3, 4] },
      { type: { kind: "complex", part: "float64" }, values: [1, 2, 3, 5] },
      {},
      ["[1].imag 4|5"],
    ],
  ])("%s", async (_title, a, b, options, expected) => expect(await listed(a, b, options)).toEqual(expected));

  test("are counted to the end and placed, across batches and byte orders", async () => {
    const grid = (...changed) => {
      const values = Int32Array.from(
        { length: 3 * 400_000 },
        (_, at) => at + (changed.includes(at) ? at % 7 : 0),
      );
      return buildDataset({ dimensions: { y: 3 }, variables: { v: { dimensions: ["y", "x"], values } } });
    };
    const other = await bytesAs(grid(400_001, 800_004, 1_199_999, 5), "cdf5");
    expect((await diff(grid(), other, { first: 2 })).differences).toEqual([
      {
        kind: "values",
        path: "/v",
        message: "3 values differ, by up to 5",
        count: 3,
        largest: 5,
        first: [
          { index: [0, 5], part: "", a: "5", b: "10" },
          { index: [2, 4], part: "", a: "800004", b: "800006" },
        ],
      },
    ]);
  });

  test("a table is read once, in parts", async () => {
    const column = new Float64Array(300_000);
    const bytes = await bytesAs(
      buildDataset({ tables: { T: { columns: { a: column, b: column, c: column } } } }),
      "fits",
    );
    const source = counting(bytes);
    expect((await diff(source, bytes)).equal).toBe(true);
    expect([source.bytesRead < 1.1 * bytes.length, source.reads > 4]).toEqual([true, true]);
  });
});

test("structure comes first, then values, then attributes", async () => {
  const a = buildDataset({
    attributes: { history: `${"x".repeat(100)}old`, n: 1 },
    variables: { t: [1, 2], gone: [1], v: { dimensions: ["t"], values: [1, 2], attributes: { units: "K" } } },
    tables: { T: { columns: { c: ["a"] } } },
  });
  const b = buildDataset({
    attributes: { history: `${"x".repeat(100)}new`, n: Float32Array.of(1) },
    dimensions: { t: { size: 3, unlimited: true }, gone: 1 },
    variables: { t: [1, 2, 3], v: { dimensions: ["u"], values: Int8Array.of(1, 3) } },
    groups: { T: { variables: { c: { dimensions: ["gone"], values: [1] } } } },
  });
  const comparison = await diff(a, b, { first: Infinity });
  expect(linesOf(comparison)).toEqual([
    "/T: it is a table in A, a group in B",
    "/t: the dimension is 2 in A, 3 and unlimited in B",
    "/u: the dimension is only in B",
    "/t: its shape is [2] in A, [3] in B",
    "/gone: the variable is only in A",
    "/v: its type is float64 in A, int8 in B",
    "/v: its dimensions are (t) in A, (u) in B",
    "/T/c: its type is text in A, float64 in B",
    "/v: 1 value differs, by 1",
    `/: the attribute history is ...${"x".repeat(20)}old" in A, ...${"x".repeat(20)}new" in B`,
    "/: the attribute n has the type int32 in A, float32 in B",
    "/v: the attribute units is only in A",
  ]);
  expect(await diff(a, b, { first: 0 })).toMatchObject({ equal: false, total: 12, differences: [] });
  expect((await diff(a, b, { valuesOnly: true })).total).toBe(4);
  expect(linesOf(await diff(a, b, { select: ["gone"] }))).toEqual([
    "/gone: the dimension is only in A",
    "/gone: the variable is only in A",
  ]);
});

test("a converted file equals its source, unless its residue is passed over", async () => {
  const [source, converted] = [read("events.fits"), await bytesAs(read("events.fits"), "cdf5")];
  expect(await diff(source, converted)).toEqual({ equal: true, total: 0, differences: [], warnings: [] });
  expect(linesOf(await diff(source, converted, { residue: false }))).toContain(
    "/EVENTS/TIME: the variable is /TIME in B",
  );
  expect((await diff(source, converted, { residue: false, valuesOnly: true })).equal).toBe(true);
  // The last four bytes are the last row's detector.
  converted[converted.length - 4] = 33;
  expect(linesOf(await diff(source, converted, { residue: false, valuesOnly: true }))).toEqual([
    "/EVENTS/DETECTOR: 1 value differs",
  ]);
});

test("unpacked values equal packed ones", async () => {
  const file = await open(read("climate.nc"));
  expect((await diff(file, await unpack(file), { valuesOnly: true })).equal).toBe(true);
  expect((await diff(file, await unpack(file))).equal).toBe(false);
});

test("a name that could be either of two variables is paired with neither", async () => {
  const a = buildDataset({ tables: { A: { columns: { x: [1] } }, B: { columns: { x: [2] } } } });
  expect((await diff(a, buildDataset({ variables: { x: [1] } }), { valuesOnly: true })).total).toBe(3);
  expect(
    (await diff(a, buildDataset({ variables: { B_x: [2], A_x: [1] } }), { valuesOnly: true })).total,
  ).toBe(0);
});

test("what cannot be read is an error, not equal, and names its file", async () => {
  const whole = read("climate.nc");
  const cut = { ...counting(whole.subarray(0, -20)), name: "cut.nc" };
  await expect(diff(whole, cut)).rejects.toMatchObject({ code: "damaged", file: "cut.nc" });
  await expect(diff(sample("hdf5/elsewhere.h5"), sample("hdf5/elsewhere.h5"))).rejects.toMatchObject({
    code: "unsupported",
  });
});

test.each([
  [{ tolerance: -1 }, "cannot be negative"],
  [{ tolerance: Number.NaN }, "wrong type"],
  [{ tolerence: 1 }, "no option tolerence"],
  [{ select: ["w"] }, 'named "w"'],
  [{ signal: AbortSignal.abort(new Error("stopped")) }, "stopped"],
])("the options %j are refused", (options, message) =>
  expect(diff(one([1]), one([1]), options)).rejects.toThrow(message),
);

test("any dataset equals itself, and no longer after a renaming or a new attribute", async () => {
  await fc.assert(
    fc.asyncProperty(datasetInit, async (init) => {
      const [a, b] = [buildDataset(init), buildDataset(init)];
      expect((await diff(a, b)).total).toBe(0);
      expect(
        messages((await diff(a, await setAttributes(b, { "/": { "brand new": 1 } }))).differences),
      ).toEqual(["the attribute brand new is only in B"]);
      const name = a.variables.find((it) => /^\w+$/.test(it.name))?.name;
      if (name === undefined) return;
      const renamed = await rename(b, { [`/${name}`]: "brand_new" });
      expect((await diff(a, renamed)).equal).toBe(false);
      expect(await contentsOf(await rename(renamed, { brand_new: name }))).toEqual(await contentsOf(a));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) },
  );
});
