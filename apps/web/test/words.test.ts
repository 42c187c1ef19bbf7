import { expect, test } from "vitest";
import { outputName } from "../src/formats.ts";
import { plainHint } from "../src/hints.ts";
import { bytesText, sentence } from "../src/words.ts";

const ELSEWHERE = "The sciconv command has further options for this.";

test.for([
  ["Download or copy it again.", "Download or copy it again."],
  ["Pick some with --slice, such as --slice z=0:1.", "Pick some with “Slices”, such as z=0:1."],
  ["CDF-5 has no such limit: use --to cdf5.", "CDF-5 has no such limit: use CDF-5."],
  [
    "If the file is sound, raise it with --limit tile=9 (the option limits.tile). Or use --lossy to convert the rest without it.",
    `Use “Allow loss” to convert the rest without it. ${ELSEWHERE}`,
  ],
  ["Use --some-new-flag.", ELSEWHERE],
])("advice has no flags: %s", ([hint, plain]) => {
  expect(plainHint(hint)).toBe(plain);
});

test.for([
  ["m31.FITS.gz", "netcdf4", "m31.nc"],
  ["tiles.fits.fz", "fits", "tiles.fits"],
  ["20240229.1800.rkn.fitacf.bz2", "cdf5", "20240229.1800.rkn.fitacf.nc"],
  ["radar.fitacf.nc", "datamap", "radar.fitacf"],
  ["v1.2", "datamap", "v1.2.dmap"],
])("%s to %s is named %s", ([input, to, name]) => {
  expect(outputName(input, to)).toBe(name);
});

test("sizes have three digits", () => {
  const texts = [0, 1, 999, 1000, 999_999, 1_234_567, 8.64e9].map(bytesText);
  expect(texts).toEqual(["0 bytes", "1 byte", "999 bytes", "1 kB", "1 MB", "1.23 MB", "8.64 GB"]);
});

test("a sentence does not respell the name that it starts with", () => {
  expect(["it is empty", "netCDF lacks it"].map(sentence)).toEqual(["It is empty.", "netCDF lacks it."]);
});
