// A climate grid between netCDF-4 and CDF-5, beside nccopy.
import { python } from "../measure.js";

const SCRIPT = python(new URL("climate.py", import.meta.url));

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [packed, plain] = [bench.path("climate.nc4"), bench.path("climate.nc")];
  bench.measure([...SCRIPT, "make", packed, String(Math.ceil(72 * bench.scale))]);
  bench.measure(["nccopy", "-k", "cdf5", packed, plain]);
  for (const [title, input, flags, peerFlags] of [
    ["Compressed netCDF-4 to CDF-5", packed, "--to cdf5", "-k cdf5"],
    ["CDF-5 to netCDF-4", plain, "--to netcdf4", "-k nc4"],
    ["CDF-5 to compressed netCDF-4", plain, "--to netcdf4 --compress deflate:4", "-k nc4 -d4 -s"],
  ]) {
    bench.compare({
      title,
      input,
      flags: flags.split(" "),
      peer: (output) => ["nccopy", ...peerFlags.split(" "), input, output],
      check: (output) => [...SCRIPT, "compare", input, output],
    });
  }
}
