import { buildDataset, decode, UnsupportedError } from "@sciconv/model";
import { expect, test } from "vitest";
import { plain } from "../../../test/support/files.ts";

const NAN = Number.NaN;

async function decoded(v, options) {
  const variable = buildDataset({ dimensions: { two: 2 }, variables: { v } }).variable("v");
  return plain(decode(variable, await variable.read(), options));
}

test.each([
  [
    "tests for fill before scaling",
    Int16Array.of(0, 2, 10),
    { _FillValue: 10, scale_factor: 0.5, add_offset: 9 },
    [9, 10, NAN],
  ],
  ["knows several missing values", Int8Array.of(1, 2, 3), { missing_value: [1, 3] }, [NAN, 2, NAN]],
  [
    "rounds a double marker as the floats were",
    Float32Array.of(-999.9, 1),
    { missing_value: Float64Array.of(-999.9) },
    [NAN, 1],
  ],
  ["does not take fill for a limit", Float32Array.of(-1000, -999, 5), { _FillValue: -999 }, [-1000, NAN, 5]],
  [
    "does not wrap a fill of another type",
    Uint8Array.of(255, 0),
    { _FillValue: Int16Array.of(-1) },
    [255, 0],
  ],
  [
    "applies a stored valid range",
    Int16Array.of(1, 5, 9),
    { valid_range: [2, 8], scale_factor: 10 },
    [NAN, 50, NAN],
  ],
  [
    "applies a physical valid range",
    Int16Array.of(1, 5),
    { valid_min: Float32Array.of(20), scale_factor: 10 },
    [NAN, 50],
  ],
  ["keeps plain 64-bit integers exact", BigInt64Array.of(2n ** 60n + 1n), {}, [2n ** 60n + 1n]],
  ["cancels a large offset exactly", BigInt64Array.of(2n ** 60n + 1n), { add_offset: -(2n ** 60n) }, [1]],
  ["masks 64-bit integers", BigInt64Array.of(-(2n ** 63n), 4n), { _FillValue: -(2n ** 63n) }, [NAN, 4]],
])("%s", async (_title, values, attributes, expected) => {
  expect(await decoded({ values, attributes })).toEqual(expected);
});

test.each([[Int16Array.of(0, 255)], [Int8Array.of(0, -1)]])(
  "bytes whose range reaches 255 are unsigned: %#",
  async (valid_range) => {
    const warnings = [];
    const values = await decoded(
      { values: Int8Array.of(1, -56), attributes: { valid_range } },
      { onWarning: (warning) => warnings.push(warning) },
    );
    expect(values).toEqual([1, 200]);
    expect(warnings).toEqual([{ path: "/v", message: expect.stringContaining("no _Unsigned") }]);
  },
);

test("refuses to round a 64-bit integer", async () => {
  await expect(
    decoded({ values: BigInt64Array.of(2n ** 60n + 1n), attributes: { _FillValue: 0n } }),
  ).rejects.toThrow(UnsupportedError);
});

test("decodes characters and ragged lists", async () => {
  expect(
    await decoded({ values: Buffer.from("aba\0"), type: { kind: "char" }, dimensions: ["n", "two"] }),
  ).toEqual(["ab", "a"]);
  expect(await decoded({ values: [Int8Array.of(1, 2)], attributes: { scale_factor: 3 } })).toEqual({
    offsets: [0, 2],
    values: [3, 6],
  });
});
