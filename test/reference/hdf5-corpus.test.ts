// Real HDF5 and netCDF-4 files written by other software. The corpus is not part of the repository.

import { chmodSync, copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openHdf5 } from "../../packages/hdf5/dist/index.js";
import { describeFile, describeWithH5py } from "../support/hdf5.ts";
import { headerOf, ncdumpHeader } from "../support/ncdump.ts";
import { expectToHold } from "../support/oracle.ts";
import { hasCorpus, run, SHARED, scratch } from "../support/tools.ts";

const present = hasCorpus();
const FOLDER = join(SHARED, "corpus/hdf5");
const names = present ? readdirSync(FOLDER) : [];
/** Debian's h5py cannot read it. It has the numbers 0 to 19 in each type, as the file of LZ4 datasets does. */
const BITSHUFFLED = "bitshuffle_datasets.hdf5";
const STILL_OPEN = "test_byteshuffle_compressed_datasets_latest.hdf5";

describe.skipIf(!present)("the HDF5 corpus", () => {
  const path = scratch(afterAll);
  let expected = [];

  beforeAll(() => {
    // The library opens this one only once its flag is cleared.
    copyFileSync(join(FOLDER, STILL_OPEN), path(STILL_OPEN));
    chmodSync(path(STILL_OPEN), 0o644);
    expect(run("h5clear", ["-s", path(STILL_OPEN)]).status).toBe(0);
    expected = describeWithH5py(
      ...names.map((name) => (name === STILL_OPEN ? path(name) : join(FOLDER, name))),
    );
  });

  test.each(names)("%s has the tree, attributes and values that h5py finds", async (name) => {
    const file = await openHdf5(readFileSync(join(FOLDER, name)));
    const wanted = expected[names.indexOf(name)];
    if (name === BITSHUFFLED) {
      const twin = expected[names.indexOf("lz4_datasets.hdf5")];
      for (const path of Object.keys(wanted).slice(1))
        wanted[path].values = twin[`${path.split("_")[0]}_bs0`].values;
    }
    expect(file.refused).toEqual([]);
    expect(await describeFile(file, wanted)).toEqual(wanted);
  });

  test("each netCDF-4 file has the dimensions, variables and attributes of ncdump -h, in its order", async () => {
    let compared = 0;
    for (const name of names) {
      const file = await openHdf5(readFileSync(join(FOLDER, name)));
      if (file.format !== "netcdf4") continue;
      expect([name, headerOf(file)]).toEqual([name, ncdumpHeader(join(FOLDER, name))]);
      compared++;
    }
    expect(compared).toBeGreaterThan(15);
  });

  test("independent readers find the values of each file in CDF-5", () => {
    expectToHold(
      names.filter((name) => name !== STILL_OPEN).map((name) => join(FOLDER, name)),
      "--to",
      "cdf5",
    );
  });
});
