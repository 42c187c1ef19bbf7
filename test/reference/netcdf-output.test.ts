// Our netCDF, as ncvalidator, ncdump, netCDF4-python and xarray see it.
import { afterAll, describe, expect, test } from "vitest";
import { convert } from "../../packages/convert/dist/index.js";
import { sampleDatasets } from "../../packages/convert/test/arbitrary.ts";
import { hasTools, netcdfErrors, python, run, sample, scratch } from "../support/tools.ts";

describe.skipIf(!hasTools())("netCDF output", () => {
  const path = scratch(afterAll);
  const asNetcdf = async (name, to) => {
    await convert(sample(name), path(`${name}.${to}`), { to, force: true });
    expect(netcdfErrors(path(`${name}.${to}`))).toEqual([]);
    return path(`${name}.${to}`);
  };

  test("xarray sees a table with names, units, masks and strings", async () => {
    const seen = python(
      `import xarray
ds = xarray.open_dataset(args[0])
result([dict(ds.sizes), ds.TIME.units, ds.TIME.values[:2], ds.PHA.values[6:9], ds.DETECTOR.values[:2], ds.OBJECT, ds.EXPOSURE])`,
      await asNetcdf("events.fits", "cdf2"),
    );
    expect(seen).toEqual([{ row: 100 }, "s", [1000, 1000.25], [18, "NaN", 24], ["MOS1", "PN"], "Crab", 25]);
  });

  test.each(["cdf1", "cdf2", "cdf5"])(
    "in %s, pixels are astropy's and only missing ones are masked",
    async (to) => {
      const file = await asNetcdf("images.fits", to);
      const wrong = python(
        `import xarray
nc, ds = netCDF4.Dataset(args[0]), xarray.open_dataset(args[0])
hdus = [hdu for hdu in fits.open(args[1]) if hdu.data is not None]
assert len(hdus) == len(nc.variables) == 8
same = lambda a, b: np.array_equal(np.ma.filled(a.astype("f8"), np.nan), b.astype("f8"), equal_nan=True)
result([name for name, hdu in zip(nc.variables, hdus) if not (same(nc[name][:], hdu.data) and same(ds[name].values, hdu.data))])`,
        file,
        sample("images.fits"),
      );
      expect(wrong).toEqual([]);
      const dumped = run("ncdump", ["-v", "PRIMARY,BYTES,SIGNED,U32,HDU8", file]).stdout.split("\ndata:")[1];
      expect(dumped).toMatch(/HDU8 = -2147483647, 7/);
      expect(dumped).not.toContain("_");
    },
  );

  test("every kind of column has astropy's values", async () => {
    const wrong = python(
      `nc, rows = netCDF4.Dataset(args[0]), fits.open(args[1])["TYPES"].data
def seen(name):
    values = nc["TYPES_" + name][:]
    if name in ("z", "zz"): return (values[..., 0] + 1j * values[..., 1]).tolist()
    if name in ("list", "wide"): return [part.tolist() for part in np.split(values, np.cumsum(nc[f"TYPES_{name}_count"][:])[:-1])]
    return values.tolist()
wanted = {name: [np.asarray(cell).tolist() for cell in rows[name]] for name in rows.names}
wanted["i16"][1] = None
result([name for name in rows.names if seen(name) != wanted[name]])`,
      await asNetcdf("columns.fits", "cdf5"),
      sample("columns.fits"),
    );
    expect(wrong).toEqual([]);
  });

  test("random datasets give valid files that netCDF4-python reads to the end", async () => {
    const files = [];
    for (const [index, dataset] of sampleDatasets(Number(process.env.RUNS ?? 120), 2).entries()) {
      const file = path(`random-${index}.nc`);
      await convert(dataset, file, { to: ["cdf1", "cdf2", "cdf5"][index % 3], lossy: true });
      expect(netcdfErrors(file)).toEqual([]);
      files.push(file);
    }
    const read = python(
      `count = 0
for name in args:
    with netCDF4.Dataset(name) as nc:
        nc.set_auto_maskandscale(False)
        for variable in nc.variables.values():
            variable.set_auto_chartostring(False)
            # It cuts strings by characters, not bytes, so it can only be asked for those in ASCII.
            variable.set_auto_chartostring(variable.dtype == "S1" and np.asarray(variable[...]).tobytes().isascii())
        count += sum(np.size(variable[...]) >= 0 for variable in nc.variables.values())
result(count)`,
      ...files,
    );
    expect(read).toBeGreaterThan(files.length);
  });
});
