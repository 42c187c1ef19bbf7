import { expect, test } from "vitest";
import { buildDataset, convert } from "../../packages/convert/dist/index.js";
import { hasTools, hdf5Errors, python, scratch } from "../support/tools.ts";

test.skipIf(!hasTools())("a dimension that many variables use knows them all", async ({ onTestFinished }) => {
  const path = scratch(onTestFinished)("many.nc");
  const names = Array.from({ length: 70 }, (_, index) => `v${index}`);
  const grid = { dimensions: ["y", "x"], values: Int32Array.of(1, 2, 3, 4) };
  const variables = { x: Float32Array.of(5, 6), ...Object.fromEntries(names.map((name) => [name, grid])) };
  await convert(buildDataset({ variables }), path, { to: "netcdf4" });
  expect(hdf5Errors(path)).toEqual([]);
  const seen = python(
    `import h5py
with h5py.File(args[0], "r") as f:
    uses = [[[f[ref].name, int(axis)] for ref, axis in f[scale].attrs["REFERENCE_LIST"]] for scale in "yx"]
    attached = all(h5py.h5ds.is_attached(f[f"v{n}"].id, f["x"].id, 1) for n in range(70))
with netCDF4.Dataset(args[0], "a") as f:
    f.createVariable("more", "i4", ("y", "x"))[:] = 9
with netCDF4.Dataset(args[0]) as f:
    result([uses, attached, f["v69"].dimensions, f["more"].dimensions, list(f.variables)[:2], "CLASS" in f["x"].ncattrs()])`,
    path,
  );
  const uses = [0, 1].map((axis) => names.map((name) => [`/${name}`, axis]));
  expect(seen).toEqual([uses, true, ["y", "x"], ["y", "x"], ["x", "v0"], false]);
});
