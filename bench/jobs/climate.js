// Climate grids between the kinds of netCDF, beside nccopy.
import { converting, python } from "../measure.js";

const SCRIPT = python(new URL("climate.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [packed, plain, series, stations] = ["climate.nc4", "climate.nc", "series.nc4", "stations.nc"].map(
    (name) => bench.path(name),
  );
  bench.measure([...SCRIPT, "make", packed, bench.scaled(72)]);
  bench.measure(["nccopy", "-k", "cdf5", packed, plain]);
  bench.measure([...SCRIPT, "make-series", series, bench.scaled(720)]);
  bench.measure([...SCRIPT, "make-stations", stations, bench.scaled(100_000)]);
  for (const [title, input, flags, peerFlags] of [
    ["Compressed netCDF-4 to CDF-5", packed, "--to cdf5", "-k cdf5"],
    ["CDF-5 to CDF-2", plain, "--to cdf2", "-k nc6"],
    ["CDF-5 to netCDF-4", plain, "--to netcdf4", "-k nc4"],
    ["CDF-5 to netCDF-4, deflate 4", plain, "--to netcdf4 --compress deflate:4", "-k nc4 -d4 -s"],
    // Without a cache for all the chunks, nccopy takes many times as long.
    ["Chunks across the output's order, to CDF-5", series, "--to cdf5", "-k cdf5 -h 400M -e 4001"],
    ["200 small record variables, to CDF-2", stations, "--to cdf2", "-k nc6"],
  ]) {
    bench.compare({
      title,
      ...converting(input, flags),
      peerName: "`nccopy`",
      peer: (output) => ["nccopy", ...peerFlags.split(" "), input, output],
      check: (output) => [...SCRIPT, "compare", input, output],
    });
  }
}
