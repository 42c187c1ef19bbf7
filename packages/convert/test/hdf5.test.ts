// Converting from and to HDF5 and netCDF-4. The reference tools judge the output in test/reference.
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { sample, scratch } from "../../../test/support/tools.ts";
import { buildDataset, convert, LossError, open, UsageError, validate } from "../src/index.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const path = scratch(afterAll);
const stored = (name) => readFileSync(sample(name));
const lines = (entries) => entries.map(({ kind, path, message }) => `${kind} ${path}: ${message}`);

test(".nc is netCDF-4 for data that came from it, or if only it can compress", async () => {
  const to = async (input, options) => (await convert(input, path("out.nc"), { force: true, ...options })).to;
  const forecast = stored("forecast.nc");
  expect(await to(forecast)).toBe("netcdf4");
  expect(await to(await bytesAs(forecast, "fits"))).toBe("netcdf4");
  expect(await to(await bytesAs(forecast, "cdf5"))).toBe("cdf5");
  expect(await to(stored("hdf5/scales.h5"))).toBe("cdf2");
  expect(await to(stored("events.fits"), { compress: "deflate:2" })).toBe("netcdf4");
  await expect(to(forecast, { compress: "rice" })).rejects.toThrow(UsageError);
  await expect(to(forecast, { to: "cdf5", compress: "deflate" })).rejects.toThrow(/does not apply/);
});

test.each(["cdf1", "cdf5", "fits", "hdf5", "netcdf4"])(
  "netCDF-4 data comes back from %s as it was",
  async (to) => {
    const back = await converted(await bytesAs(stored("forecast.nc"), to), "netcdf4");
    expect(back.notable).toEqual([]);
    expect(await contentsOf(await open(back.bytes))).toEqual(
      await contentsOf(await open(stored("forecast.nc"))),
    );
  },
);

test("the shapes and labels of attributes come back, and what does not is reported", async () => {
  const there = await converted(stored("hdf5/types.h5"), "cdf5");
  expect(lines(there.notable).filter((line) => line.startsWith("lost"))).toEqual([]);
  const { attributes } = (await lifted(there.bytes)).group("attributes");
  const original = (await open(stored("hdf5/types.h5"))).group("attributes").attributes;
  for (const name of ["matrix", "strings", "enums", "booleans", "one", "flag", "lists", "opaque", "point"])
    expect(attributes.get(name)).toEqual(original.get(name));
  expect(lines((await converted(there.bytes, "hdf5")).notable)).toEqual(
    expect.arrayContaining([
      "lost /weather: the named type is left out",
      "lost /references: the output does not say that it holds references, not text",
    ]),
  );
});

describe("datasets that cannot be read", () => {
  const input = stored("hdf5/elsewhere.h5");

  test("stop a conversion, naming the way out", async () => {
    await expect(converted(input, "cdf5")).rejects.toThrow(/dataset \/box: .*chunks.h5.*--external.*--lossy/);
  });

  test("are left out with lossy, while long doubles are rounded", async () => {
    const { bytes, notable } = await converted(input, "cdf5", { lossy: true });
    expect((await open(bytes)).variables.map(({ name }) => name)).toEqual([
      "here",
      "latin-1",
      "long double",
      "near",
      "zfp skipped",
    ]);
    expect(notable.flatMap(({ kind, path }) => (kind === "lost" ? path : []))).toEqual([
      "/box",
      "/far",
      "/long double",
      "/raw",
      "/zfp",
    ]);
  });

  test("include, for strict, what an external link leads to", async () => {
    await expect(converted(stored("hdf5/links.h5"), "cdf5", { strict: true })).rejects.toThrow(LossError);
    const openExternal = (name) => sample(`hdf5/${name}`);
    const { bytes } = await converted(stored("hdf5/links.h5"), "cdf5", { strict: true, openExternal });
    expect((await open(bytes)).variable("outside").shape).toEqual([4]);
  });
});

test("a column that float64 cannot stand for stays as stored, with a warning", async () => {
  const id = { values: BigInt64Array.of(2n ** 60n + 1n, -1n), attributes: { _FillValue: -1n } };
  const { bytes, notable } = await converted(buildDataset({ tables: { T: { columns: { id } } } }), "hdf5");
  expect(lines(notable)).toEqual([expect.stringMatching(/^warning \/T\/id: float64 cannot stand for/)]);
  expect(await (await open(bytes)).variable("T/id").read()).toEqual(id.values);
});

test("validate reads every chunk", async () => {
  expect(await validate(stored("forecast.nc"))).toEqual({ format: "netcdf4", valid: true, findings: [] });
  const bytes = stored("hdf5/chunks.h5");
  const chunk = bytes.readUInt32LE(bytes.indexOf("TREE\x01\0\x10\0", 0, "latin1") + 64);
  bytes[chunk] ^= 1;
  expect(await validate(bytes)).toMatchObject({
    format: "hdf5",
    valid: false,
    findings: [{ severity: "error", place: { variable: "/edges" }, offset: chunk }],
  });
});

test("a dimension scale that is not a dimension is reported when it is not written", async () => {
  expect((await converted(stored("hdf5/scales.h5"), "hdf5", { select: ["growing/t"] })).notable).toEqual([]);
  expect(lines((await converted(stored("hdf5/scales.h5"), "hdf5")).notable)).toContain(
    "lost /fields/c: the output does not say that it has a dimension scale of another shape",
  );
});

test("a grid of compounds with unnamed axes is one again after FITS", async () => {
  const original = await open(stored("hdf5/types.h5"));
  const back = await lifted(await bytesAs(original, "fits", { select: ["records"] }));
  expect(await back.variable("records").read()).toEqual(await original.variable("records").read());
});
