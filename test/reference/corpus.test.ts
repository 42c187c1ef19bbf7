// Real files written by other software. The corpus is not part of the repository.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { convert, open } from "../../packages/convert/dist/index.js";
import { fitsErrors, hasCorpus, netcdfErrors, python, ROOT, run, SHARED, scratch } from "../support/tools.ts";

/** The files that do not come back byte for byte, because they break their format's rules. */
const REPAIRED = {
  "eraint_uvz.nc": "header padded with '0', and fill values of the wrong type",
  "ref_null_byte_padding_test.nc": "header padded with '0'",
  "vla_logical_pre_fix.fits": "byte 1 for true",
};

/** The files with an HDU that is neither a plain image nor a binary table. */
const OTHER_KINDS = /^(ascii|comp|double_ext|group|m13_|m13real_|random_groups|testprog)|\.fz$/;

const present = hasCorpus();
const filesOf = (folder) =>
  present
    ? readdirSync(join(SHARED, "corpus", folder)).map((name) => [name, join(SHARED, "corpus", folder, name)])
    : [];
const unwrapped = (file) => (file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file));

describe.skipIf(!present)("the corpus", () => {
  const path = scratch(afterAll);
  const plainFits = filesOf("fits").filter(([name]) => !OTHER_KINDS.test(name));

  async function thereAndBack(name, file, to) {
    const there = path(`${name}.${to}`);
    const { from } = await convert(file, there, { to });
    await convert(there, `${there}.back`, { to: from });
    expect(to === "fits" ? fitsErrors(there) : netcdfErrors(there)).toEqual([]);
    expect(readFileSync(`${there}.back`).equals(unwrapped(file))).toBe(!(name in REPAIRED));
  }

  test.each(plainFits)("%s returns through CDF-5", (name, file) => thereAndBack(name, file, "cdf5"));
  test.each(filesOf("netcdf"))("%s returns through FITS", (name, file) => thereAndBack(name, file, "fits"));
  test.each(filesOf("netcdf"))("%s returns through CDF-5", (name, file) => thereAndBack(name, file, "cdf5"));

  test.each(filesOf("fits").filter(([name]) => OTHER_KINDS.test(name)))(
    "%s opens, and is refused by name",
    async (_name, file) => {
      const dataset = await open(readFileSync(file));
      expect(dataset.refused.length).toBeGreaterThan(0);
      for (const { error } of dataset.refused)
        expect(error.message).toMatch(/HDU \d+.*(ASCII table|random groups|tile-compressed)/);
    },
  );

  test("xarray loads what every FITS file becomes", async () => {
    for (const [name, file] of plainFits) await convert(file, path(`${name}.nc`));
    const script = "import xarray\nresult(len([xarray.load_dataset(name) for name in args]))";
    expect(python(script, ...plainFits.map(([name]) => path(`${name}.nc`)))).toBe(plainFits.length);
  });

  test.each([
    ["FITS", "cdf5", plainFits],
    ["netCDF", "cdf5", filesOf("netcdf")],
    ["netCDF", "fits", filesOf("netcdf")],
  ])("independent readers find the values of each %s file in %s, and back", (_from, to, files) => {
    const { stdout, status } = run(
      join(SHARED, "oracle/check.py"),
      [...files.map(([, file]) => file), "--to", to, "--back"],
      { cwd: ROOT },
    );
    expect(stdout).toContain(`${files.length} of ${files.length} hold`);
    expect(status).toBe(0);
  });
});
