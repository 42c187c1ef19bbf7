// An X-ray event list between FITS and CDF-5, beside a Python script.
import { converting, python } from "../measure.js";

const PEER = python(new URL("table.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [fits, netcdf] = [bench.path("events.fits"), bench.path("events.nc")];
  bench.measure([...PEER, "make", fits, bench.scaled(8_000_000)]);
  bench.measure([...PEER, "to-netcdf", fits, netcdf]);
  for (const [title, input, format, job] of [
    ["FITS table to CDF-5", fits, "cdf5", "to-netcdf"],
    ["CDF-5 to FITS table", netcdf, "fits", "to-fits"],
  ]) {
    bench.compare({
      title,
      ...converting(input, `--to ${format}`),
      peerName: "script",
      peer: (output) => [...PEER, job, input, output],
      check: (output) => [...PEER, "compare", input, output],
    });
  }
}
