// Reads the variable `air` with one library, and writes down the sum of every hundredth value.
//   read.js LIBRARY whole|slice FILE OUTPUT
import { readFileSync, writeFileSync } from "node:fs";

const [library, part, file, output] = process.argv.slice(2);
const COLUMNS = 1440;
/** 100 rows and columns from these, in the first step. */
const [ROW, COLUMN, SIDE] = [200, 300, 100];
const whole = part === "whole";

/**
 * For a library that can only read it all.
 * @param {number[]} all
 * @returns {number[]}
 */
function cut(all) {
  const starts = Array.from({ length: SIDE }, (_, row) => (ROW + row) * COLUMNS + COLUMN);
  return whole ? all : starts.flatMap((start) => all.slice(start, start + SIDE));
}

/**
 * @param {import("sciconv/model").Dataset} dataset
 * @returns {Promise<unknown>}
 */
function withSciconv(dataset) {
  const slice = { start: [0, ROW, COLUMN], count: [1, SIDE, SIDE] };
  return dataset
    .variable("air")
    .read(whole ? {} : slice)
    .finally(() => dataset.close());
}

/** @type {Record<string, () => Promise<unknown>>} */
const READERS = {
  "sciconv CDF-2": async () => withSciconv(await (await import("sciconv/netcdf-classic")).openNetcdf(file)),
  "sciconv netCDF-4": async () => withSciconv(await (await import("sciconv/hdf5")).openHdf5(file)),
  async netcdfjs() {
    const { NetCDFReader } = await import("netcdfjs");
    return cut(/** @type {number[]} */ (new NetCDFReader(readFileSync(file)).getDataVariable("air")));
  },
  async jsfive() {
    // It has no declarations, so it is named in a way that needs none.
    const { File } = await import(library);
    return cut(new File(readFileSync(file).buffer, file).get("air").value);
  },
  async h5wasm() {
    const { ready, File, Dataset } = await import("h5wasm/node");
    await ready;
    const air = new File(file, "r").get("air");
    if (!(air instanceof Dataset)) throw new Error("air is not a dataset");
    return whole
      ? air.value
      : air.slice([
          [0, 1],
          [ROW, ROW + SIDE],
          [COLUMN, COLUMN + SIDE],
        ]);
  },
};

const values = /** @type {ArrayLike<number>} */ (await READERS[library]());
let sum = 0;
for (let at = 0; at < values.length; at += 100) sum += values[at];
writeFileSync(output, `${values.length} ${sum}`);
