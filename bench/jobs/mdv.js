// A radar mosaic from gzip MDV to CDF-5, beside a Python script.
import { converting, python, SCICONV } from "../measure.js";

const PEER = python(new URL("mdv.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [original, input] = [bench.path("mosaic.nc"), bench.path("mosaic.mdv")];
  bench.measure([...PEER, "make", original, bench.scaled(4)]);
  bench.measure([...SCICONV, original, input, "--compress", "gzip", "--no-residue"]);
  bench.compare({
    title: "gzip MDV to CDF-5",
    ...converting(input, "--to cdf5"),
    peerName: "script",
    peer: (output) => [...PEER, "to-netcdf", input, output],
    check: (output) => [...PEER, "compare", original, output],
  });
}
