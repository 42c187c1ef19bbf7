import { buildDataset, UsageError } from "@sciconv/model";
import { typeName } from "@sciconv/model/internal";
import { expect, test } from "vitest";
import { plain, valuesOf } from "../../../test/support/files.ts";

test.each([
  [Int16Array.of(1, 2), "int16", [1, 2]],
  [[0.5, 2], "float64", [0.5, 2]],
  [[1n, 2n ** 62n], "int64", [1n, 2n ** 62n]],
  [[true, false, null], "boolean", [1, 0, -1]],
  [["a", "größe"], "text", ["a", "größe"]],
  [[[], Float32Array.of(1, 2)], "ragged<float32>", { offsets: [0, 0, 2], values: [1, 2] }],
  [
    {
      members: new Map([
        ["n", Uint8Array.of(3)],
        ["s", ["x"]],
      ]),
    },
    "compound{n: uint8, s: text}",
    { n: [3], s: ["x"] },
  ],
])("infers a type: case %#", async (values, type, expected) => {
  const dataset = buildDataset({ variables: { v: values } });
  expect(typeName(dataset.variable("v").type)).toBe(type);
  expect(await valuesOf(dataset, "v")).toEqual(expected);
});

test("variables share dimensions, and one size may be left to the values", () => {
  const dataset = buildDataset({
    variables: { x: [1, 2, 3], grid: { dimensions: ["y", "x"], values: new Uint8Array(6) } },
    groups: { inner: { variables: { v: { dimensions: ["x"], values: [4, 5, 6] } } } },
  });
  expect(dataset.variable("grid").shape).toEqual([2, 3]);
  expect(dataset.variable("/inner/v").dimensions[0]).toBe(dataset.variable("x").dimensions[0]);
});

test("a fill value takes its variable's type", () => {
  const { attributes } = buildDataset({
    variables: { v: { values: Float32Array.of(-999.9), attributes: { _FillValue: -999.9, n: 3 } } },
  }).variable("v");
  expect(attributes.get("_FillValue")).toEqual({ type: { kind: "float32" }, value: Math.fround(-999.9) });
  expect(attributes.get("n").type.kind).toBe("int32");
});

test.each([
  [{ values: [256], type: "uint8" }, /256 is not a value of type uint8/],
  [{ values: [0.5], type: "int32" }, /0.5 is not a value/],
  [{ values: [2n ** 63n] }, /is not a value of type int64/],
  [{ values: [2], type: { kind: "bit" } }, /2 is not a value of type bit/],
  [{ values: [1, "a"] }, /form of type float64/],
  [{ values: ["long"], type: { kind: "text", width: 3 } }, /longer than/],
  [{ values: ["a\0b"] }, /NUL/],
  [{ values: [1, 2, 3], dimensions: ["two"] }, /3 values do not fill/],
  [{ values: [1], dimensions: ["a", "b"] }, /sizes of a and b/],
  [{ values: { offsets: Float64Array.of(0, 5), values: [1] } }, /offsets must rise/],
  [{ values: 5 }, /as an array/],
])("refuses what would change a value: case %#", (v, message) => {
  const build = () => buildDataset({ dimensions: { two: 2 }, variables: { v } });
  expect(build).toThrow(UsageError);
  expect(build).toThrow(message);
});

test("a table is scanned in batches of the chosen columns", async () => {
  const table = buildDataset({
    tables: { t: { columns: { a: [1, 2, 3, 4], b: ["w", "x", "y", "z"] } } },
  }).table("t");
  const seen = [];
  for await (const { start, columns } of table.scan({ columns: ["b"], start: 1, batchRows: 2 })) {
    seen.push([start, [...columns.keys()], plain(columns.get("b"))]);
  }
  expect(seen).toEqual([
    [1, ["b"], ["x", "y"]],
    [3, ["b"], ["z"]],
  ]);
  await expect(table.scan({ columns: ["c"] }).next()).rejects.toThrow(
    /no column of t named "c". Choose from: a, b/,
  );
});

test("refuses a table and a group of one name", () => {
  expect(() => buildDataset({ tables: { a: { columns: {} } }, groups: { a: {} } })).toThrow(
    /both be named a/,
  );
});
