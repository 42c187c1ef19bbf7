// Other people's readers judge what the transforms give, and the rare forms that targets need.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { convert, diff, open, rename, unpack } from "../../packages/convert/dist/index.js";
import { awkwardKinds } from "../../packages/convert/test/awkward-kinds.ts";
import {
  fitsErrors,
  hasCorpus,
  hasTools,
  hdf5Errors,
  python,
  ROOT,
  run,
  SHARED,
  sample,
  scratch,
} from "../support/tools.ts";

describe.skipIf(!hasTools())("the reference tools", () => {
  const path = scratch(afterAll);

  test("read arrays whose dimensions were joined", async () => {
    const files = ["a.nc4", "a.h5", "a.fits"].map((name) => path(name));
    for (const file of files) await convert(awkwardKinds(), file);
    const script = `import h5py
arrays = netCDF4.Dataset(args[0])["deep"][:].data, h5py.File(args[1])["deep"][()], fits.getdata(args[2], "d0")["deep"]
result([[it.ndim, it.ravel()] for it in arrays])`;
    const values = Array.from({ length: 12 }, (_, at) => at);
    expect(python(script, ...files)).toEqual([
      [31, values],
      [32, values],
      [2, values],
    ]);
    expect([hdf5Errors(files[0]), hdf5Errors(files[1]), fitsErrors(files[2])]).toEqual([[], [], []]);
  });

  test("find a compound attribute as it was, after FITS", async () => {
    const made = `import h5py
kind = np.dtype([("id", "<i8"), ("at", [("x", "<f4"), ("n", "u1")]), ("tag", "S4")])
with h5py.File(args[0], "w") as f: f.attrs["rows"] = np.array([(2**53 + 1, (1.5, 255), b"abc"), (-1, (-2, 0), b"")], kind)`;
    python(made, path("compound.h5"));
    await convert(path("compound.h5"), path("compound.fits"), { strict: true });
    await convert(path("compound.fits"), path("back.h5"), { strict: true });
    const look = `import h5py\nresult([repr(h5py.File(name).attrs["rows"]) for name in args])`;
    const [before, after] = python(look, path("compound.h5"), path("back.h5"));
    expect([after, before.includes("9007199254740993")]).toEqual([before, true]);
  });

  test("find the same values and coordinates after unpack and rename", async () => {
    const file = await open(sample("model-run.nc"));
    await convert(await rename(await unpack(file), { air: "T", run: "start", lon: "x" }), path("plain.nc"));
    await file.close();
    const script = `import xarray
before, after = xarray.open_dataset(args[0]).air, xarray.open_dataset(args[1])["T"]
result([np.allclose(before, after, rtol=1e-7, equal_nan=True), sorted(after.coords), str(after.encoding["dtype"])])`;
    expect(python(script, sample("model-run.nc"), path("plain.nc"))).toEqual([
      true,
      ["lat", "level", "start", "time", "x"],
      "float64",
    ]);
  });

  test("change one value, and diff finds it", async () => {
    await convert(sample("climate.nc"), path("edited.fits"));
    python(`with fits.open(args[0], mode="update") as h: h["air"].data[1, 2, 3] = 200`, path("edited.fits"));
    expect((await diff(sample("climate.nc"), path("edited.fits"))).differences).toMatchObject([
      { path: "/air", count: 1, first: [{ index: [1, 2, 3], b: "200" }] },
    ]);
  });
});

// The other tests of the corpus take it through FITS, CDF-5, netCDF-4 and HDF5. The script alone does everything.
test.skipIf(!hasCorpus())(
  "small real files convert to CDF-1, MDV and DataMap, or are refused as allowed",
  () => {
    const files = ["fits", "netcdf", "hdf5", "mdv", "datamap"].flatMap((folder) =>
      readdirSync(join(SHARED, "corpus", folder))
        .map((name) => join(SHARED, "corpus", folder, name))
        .filter((file) => !file.endsWith(".bz2") && statSync(file).size < 32 << 10),
    );
    const { status, stdout } = run(process.execPath, [
      join(ROOT, "scripts/matrix.js"),
      "--to",
      "cdf1,mdv,datamap",
      ...files,
    ]);
    expect([stdout.match(/^FAULT.*/gm), stdout.match(/^unreadable/gm).length, status]).toEqual([null, 1, 0]);
    expect(Number(/(\d+) hops/.exec(stdout)[1])).toBeGreaterThan(1.9 * files.length);
  },
);
