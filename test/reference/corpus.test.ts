// Real files written by other software. The corpus is not part of the repository.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, describe, expect, test } from "vitest";
import { convert, decode, open } from "../../packages/convert/dist/index.js";
import { expectToHold } from "../support/oracle.ts";
import {
  fitsErrors,
  hasCorpus,
  hdf5Errors,
  netcdfErrors,
  python,
  SHARED,
  scratch,
} from "../support/tools.ts";

/** The files that do not come back byte for byte, because they break their format's rules. */
const REPAIRED = {
  "eraint_uvz.nc": "header padded with '0', and fill values of the wrong type",
  "ref_null_byte_padding_test.nc": "header padded with '0'",
  "vla_logical_pre_fix.fits": "byte 1 for true",
};

/** check.py does not apply TNULLn to variable-length columns, and so misjudges this file. */
const MISJUDGED = "testprog.std";
/** The reference readers turn its ZBLANK pixel into a number. */
const WITH_NAN = "compressed_with_nan.fits";

const present = hasCorpus();
const filesOf = (folder) =>
  present
    ? readdirSync(join(SHARED, "corpus", folder)).map((name) => [name, join(SHARED, "corpus", folder, name)])
    : [];
const unwrapped = (file) => (file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file));

describe.skipIf(!present)("the corpus", () => {
  const path = scratch(afterAll);
  const isTiled = ([, file]) => /Z(IMAGE|TABLE) {2}= +T/.test(unwrapped(file).toString("latin1"));
  const allFits = filesOf("fits");
  const plainFits = allFits.filter((file) => !isTiled(file));

  const judgedFits = allFits.filter(([name]) => name !== MISJUDGED && name !== WITH_NAN);

  async function thereAndBack(name, file, to) {
    const there = path(`${name}.${to}`);
    const { from } = await convert(file, there, { to });
    await convert(there, `${there}.back`, { to: from });
    expect({ fits: fitsErrors, cdf5: netcdfErrors }[to]?.(there) ?? hdf5Errors(there)).toEqual([]);
    expect(readFileSync(`${there}.back`).equals(unwrapped(file))).toBe(!(name in REPAIRED));
  }

  test.each(plainFits)("%s returns through CDF-5", (name, file) => thereAndBack(name, file, "cdf5"));
  test.each(filesOf("netcdf"))("%s returns through FITS", (name, file) => thereAndBack(name, file, "fits"));
  test.each(filesOf("netcdf"))("%s returns through CDF-5", (name, file) => thereAndBack(name, file, "cdf5"));

  describe.each(["netcdf4", "hdf5"])("through %s", (to) => {
    test.each([...plainFits, ...filesOf("netcdf")])("%s returns", (name, file) =>
      thereAndBack(name, file, to),
    );
  });

  test.each(allFits.filter(isTiled))(
    "%s returns with the keywords that astropy finds in it",
    async (name, file) => {
      await convert(file, path(`${name}.cdf5`), { to: "cdf5" });
      await convert(path(`${name}.cdf5`), path(`${name}.back`), { to: "fits" });
      const script = `import re
structural = re.compile(r"SIMPLE|XTENSION|EXTEND|[PG]COUNT|CHECKSUM|DATASUM|Z[A-Z]+\\d*|TFORM\\d+|NAXIS[12]")
def cards(name): return {f"{key} {value}" for key, value in fits.open(name)[-1].header.items() if key and not structural.fullmatch(key)}
before, after = cards(args[0]), cards(args[1])
result([len(before) > 1, sorted(before - after - {"EXTNAME COMPRESSED_IMAGE"})])`;
      expect(python(script, file, path(`${name}.back`))).toEqual([true, []]);
      expect([fitsErrors(path(`${name}.back`)), netcdfErrors(path(`${name}.cdf5`))]).toEqual([[], []]);
    },
  );

  test("undefined pixels and list items are missing, where the reference readers show numbers", async () => {
    const corpusFile = (name) => open(readFileSync(join(SHARED, "corpus/fits", name)));
    const pixels = await (await corpusFile(WITH_NAN)).variable("PRIMARY").read();
    expect([...pixels.keys()].filter((index) => !(Math.abs(pixels[index] - index) < 3))).toEqual([13]);
    expect(pixels[13]).toBeNaN();
    const lists = (await corpusFile(MISJUDGED)).variable("Test-BINTABLE_4/Ivalue");
    expect([...decode(lists, await lists.read({ count: [2] })).values]).toEqual([1, Number.NaN, 2]);
  });

  test("xarray loads what every FITS file becomes", async () => {
    for (const [name, file] of allFits) await convert(file, path(`${name}.nc`));
    const script = "import xarray\nresult(len([xarray.load_dataset(name) for name in args]))";
    expect(python(script, ...allFits.map(([name]) => path(`${name}.nc`)))).toBe(allFits.length);
  });

  test.each([
    ["FITS", "cdf5", judgedFits],
    ["netCDF", "cdf5", filesOf("netcdf")],
    ["netCDF", "fits", filesOf("netcdf")],
    ["FITS", "netcdf4", judgedFits],
    ["netCDF", "netcdf4", filesOf("netcdf")],
  ])("independent readers find the values of each %s file in %s, and back", (_from, to, files) => {
    // The others are shown above to return byte for byte.
    const differs = (entry) => entry[0] in REPAIRED || isTiled(entry);
    const pathsOf = (entries) => entries.map(([, file]) => file);
    expectToHold(pathsOf(files.filter(differs)), "--to", to, "--back");
    expectToHold(pathsOf(files.filter((entry) => !differs(entry))), "--to", to);
  });
});
