import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { DamagedInputError, decode } from "@sciconv/model";
import { expect, onTestFinished, test } from "vitest";
import {
  attributesOf,
  be,
  cdf,
  counting,
  join,
  messages,
  plain,
  valuesOf,
} from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { openNetcdf } from "../src/index.ts";

const bytesOf = (name) => readFileSync(sample(name));

/** Two records of a 3-byte and a 2-byte variable, each padded to 4. */
const twoRecordVariables = (more = {}) =>
  cdf({
    records: 2,
    dimensions: [
      ["t", 0],
      ["x", 3],
    ],
    variables: [
      { name: "b", axes: [0, 1], type: "i1", vsize: 4, at: 0 },
      { name: "s", axes: [0], type: "i2", vsize: 4, at: 4 },
    ],
    data: [1, 2, 3, 99, 0, 7, 99, 99, 4, 5, 6, 99, 0, 8, 99, 99],
    ...more,
  });

const oneVariable = (type, data, attributes = [], more = {}) =>
  cdf({
    dimensions: [["x", data.length / Number(type[1])]],
    variables: [{ name: "v", axes: [0], type, vsize: 4, at: 0, attributes }],
    data,
    ...more,
  });

test("reads a CDF-1 file with records, fixed variables and a scalar", async () => {
  const file = await openNetcdf(bytesOf("climate.nc"));
  expect([file.format, file.warnings, file.dimensions[0]]).toEqual([
    "cdf1",
    [],
    { name: "time", size: 2, unlimited: true },
  ]);
  expect(await valuesOf(file, "air", { start: [0, 2, 1], step: [1, 1, 2] })).toEqual([289, 291, 301, -999]);
  expect(await valuesOf(file, "quality")).toEqual([1, 2]);
  expect(await valuesOf(file, "crs")).toEqual([0]);
  expect(decode(file.variable("name"), await file.variable("name").read())).toEqual(["Oslo", "Lisbon"]);
  expect(attributesOf(file.variable("air"))).toEqual({
    _FillValue: -999,
    units: "K",
    valid_range: [150, 350],
  });
});

test("reads every CDF-5 type exactly, and UTF-8 names", async () => {
  const file = await openNetcdf(new Blob([gzipSync(bytesOf("types.nc"))]));
  onTestFinished(() => file.close());
  expect(file.variables.map(({ type }) => type.kind).join()).toBe(
    "int8,uint8,int16,uint16,int32,uint32,int64,uint64,float32,float64",
  );
  expect(file.dimensions[0].name).toBe("größe");
  expect(await valuesOf(file, "u8")).toEqual([0n, 1n, 2n ** 64n - 1n]);
  expect(attributesOf(file).i8_limits).toEqual([-(2n ** 63n), 1n, 2n ** 63n - 1n]);
});

test("a lone record variable has no padding; several do", async () => {
  expect(await valuesOf(await openNetcdf(bytesOf("one-record.nc")), "v")).toEqual([
    0, 1, 2, 3, 4, 5, 6, 7, 8,
  ]);
  const file = await openNetcdf(twoRecordVariables());
  expect([await valuesOf(file, "b"), await valuesOf(file, "s")]).toEqual([
    [1, 2, 3, 4, 5, 6],
    [7, 8],
  ]);
});

test("a streaming record count comes from the length", async () => {
  const whole = twoRecordVariables({ records: -1 });
  expect(await valuesOf(await openNetcdf(whole), "s")).toEqual([7, 8]);
  expect(await valuesOf(await openNetcdf(whole.subarray(0, -2)), "s")).toEqual([7, 8]);
  const partial = await openNetcdf(whole.subarray(0, -3));
  expect(await valuesOf(partial, "s")).toEqual([7]);
  expect(messages(partial.warnings)).toEqual([expect.stringMatching(/last record is incomplete \(5 of 8/)]);
});

test("records that the header does not count are pointed out", async () => {
  const file = await openNetcdf(twoRecordVariables({ records: 1 }));
  expect(messages(file.warnings)).toEqual([
    expect.stringMatching(/8 bytes follow the last of the 1 records/),
  ]);
});

test("absent padding is a warning; absent values are refused", async () => {
  const short = await openNetcdf(twoRecordVariables().subarray(0, -2));
  expect([messages(short.warnings), short.refused, await valuesOf(short, "s")]).toEqual([
    ["the last 2 bytes of padding are absent"],
    [],
    [7, 8],
  ]);
  const cut = await openNetcdf(twoRecordVariables().subarray(0, -3));
  expect(messages(cut.warnings)).toEqual([expect.stringMatching(/should have 148 bytes but has 145/)]);
  expect(await valuesOf(cut, "b")).toEqual([1, 2, 3, 4, 5, 6]);
  expect(await valuesOf(cut, "s", { count: [1] })).toEqual([7]);
  await expect(cut.variable("s").read()).rejects.toThrow(DamagedInputError);
});

test("header padding of '0' characters and spare room pass in silence", async () => {
  const variables = [{ name: "v", axes: [], type: "i4", vsize: 4, at: 8 }];
  const file = await openNetcdf(
    cdf({ fill: 48, attributes: [["a", "c1", "x"]], variables, data: join("leftover", be("i4", 5)) }),
  );
  expect([file.warnings, attributesOf(file), await valuesOf(file, "v")]).toEqual([[], { a: "x" }, [5]]);
});

test("a variable over 4 GiB is sized from its shape, and only the header is read on opening", async () => {
  const big = { name: "big", axes: [0, 0], type: "i2", vsize: -1, at: 0 };
  const open = async (variables) => {
    const header = cdf({ version: 2, dimensions: [["x", 65536]], variables });
    const source = { ...counting(header), size: header.length + 2 ** 33 + 4 * (variables.length - 1) };
    source.read = async (offset, target) => {
      expect(target.length).toBeLessThan(20_000);
      target
        .fill(offset === header.length + 2 ** 33 - 2 ? 1 : 0)
        .set(header.subarray(offset, offset + target.length));
    };
    return openNetcdf(source);
  };
  const file = await open([big]);
  expect([file.warnings, await valuesOf(file, "big", { start: [65535, 65535] })]).toEqual([[], [257]]);
  const beyond = await open([big, { name: "after", axes: [], type: "i4", vsize: 4, at: 2 ** 33 }]);
  expect(messages(beyond.warnings)).toEqual([
    expect.stringMatching(/variable big: its 8589934592 bytes exceed/),
  ]);
});

test("_Unsigned reinterprets data, fill and range together", async () => {
  const attributes = [
    ["_Unsigned", "c1", "true"],
    ["_FillValue", "i1", [255]],
    ["valid_range", "i1", [0, 250]],
    ["scale_factor", "f4", be("f4", 2)],
  ];
  const variable = (await openNetcdf(oneVariable("i1", [1, 200, 252, 255], attributes))).variable("v");
  expect(attributesOf(variable)).toMatchObject({ _FillValue: 255, valid_range: [0, 250] });
  expect(plain(decode(variable, await variable.read()))).toEqual([2, 400, Number.NaN, Number.NaN]);
});

test("the default fill is missing, except in bytes", async () => {
  const physical = async (bytes) => {
    const variable = (await openNetcdf(bytes)).variable("v");
    return plain(decode(variable, await variable.read()));
  };
  expect(await physical(oneVariable("i2", be("i2", -32767, 1)))).toEqual([Number.NaN, 1]);
  expect(await physical(oneVariable("i1", be("i1", -127, 1, 2, 3)))).toEqual([-127, 1, 2, 3]);
});

test("odd attributes", async () => {
  const attributes = [
    ["latin", "c1", "\xb0C"],
    ["nul", "c1", "m\0\0"],
    ["none", "i4", []],
    ["_FillValue", "f8", be("f8", 1)],
  ];
  const file = await openNetcdf(oneVariable("i4", be("i4", 1), attributes));
  expect(attributesOf(file.variable("v"))).toEqual({ latin: "°C", nul: "m", none: [], _FillValue: 1 });
  expect(messages(file.warnings)).toEqual([
    expect.stringMatching(/latin is not UTF-8/),
    expect.stringMatching(/_FillValue is of type float64/),
  ]);
});

test("variables that overlap are refused, and the others stay readable", async () => {
  const variables = [0, 2, 8].map((at, index) => ({ name: `v${index}`, axes: [], type: "i4", vsize: 4, at }));
  const file = await openNetcdf(cdf({ variables, data: be("i4", 1, 2, 3) }));
  await expect(file.variable("v1").read()).rejects.toThrow(/variable v1, byte \d+: its data overlaps/);
  expect([file.refused.length, await valuesOf(file, "v2")]).toEqual([2, [3]]);
});

test.each([
  [
    "a huge count",
    join("CDF\x01", be("i4", 0, 10, 2 ** 31 - 1)),
    /header, byte 12: the header is cut short or damaged/,
  ],
  ["a wrong tag", join("CDF\x01", be("i4", 0, 7, 0)), /byte 8: expected the dimension list/],
  [
    "an unknown dimension",
    cdf({ variables: [{ name: "v", axes: [3], type: "i4", vsize: 4, at: 0 }] }),
    /variable v, byte 44: it uses dimension 3/,
  ],
  [
    "two record dimensions",
    cdf({
      dimensions: [
        ["a", 0],
        ["b", 0],
      ],
    }),
    /more than one dimension is unlimited/,
  ],
  ["a cut header", bytesOf("climate.nc").subarray(0, 100), /cut short/],
])("%s is damage", async (_title, bytes, message) => {
  await expect(openNetcdf(bytes)).rejects.toThrow(DamagedInputError);
  await expect(openNetcdf(bytes)).rejects.toThrow(message);
});
