// What dump prints, judged by astropy, netCDF4, h5py and Python's csv module.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { judgeDumps } from "../support/dump.ts";
import { hasCorpus, hasTools, SHARED, sample, scratch } from "../support/tools.ts";

/** Set DUMP_ALL=1 for the large files too, which take minutes. */
const MAX_BYTES = process.env.DUMP_ALL ? Infinity : 40_000;

/** Where the reference reader is the one that is wrong. */
const MISREAD = {
  "compressed_with_nan.fits /PRIMARY": "astropy turns ZBLANK into a number",
  "vla_logical_all_zero.fits /HDU1/flag": "astropy reads an undefined logical in a list as 0",
  "vla_logical_pre_fix.fits /HDU1/flag": "the same",
  "ubyte.nc /sb2": 'netCDF4 takes _Unsigned = "false" for true',
  "f03tst_open_mem.nc /var2": "netCDF4 returns memory that was never filled",
};

test.skipIf(!hasTools())("the sample files", async ({ onTestFinished }) => {
  const names = [
    "columns.fits",
    "events.fits",
    "heap.fits",
    "images.fits",
    "climate.nc",
    "types.nc",
    "hdf5/types.h5",
  ];
  const verdict = await judgeDumps(names.map(sample), scratch(onTestFinished));
  expect(verdict).toMatchObject({ wrong: [], unread: [], refused: [] });
  expect(verdict.compared).toBeGreaterThan(100);
});

test.skipIf(!hasCorpus())("the corpus", async ({ onTestFinished }) => {
  const files = ["fits", "netcdf", "hdf5"]
    .flatMap((folder) =>
      readdirSync(join(SHARED, "corpus", folder)).map((name) => join(SHARED, "corpus", folder, name)),
    )
    .filter((file) => statSync(file).size <= MAX_BYTES);
  const { compared, wrong, refused } = await judgeDumps(files, scratch(onTestFinished));
  expect([wrong.filter((it) => !Object.hasOwn(MISREAD, it)), refused]).toEqual([[], []]);
  expect(compared).toBeGreaterThan(900);
});
