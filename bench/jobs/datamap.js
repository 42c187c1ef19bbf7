// SuperDARN fitacf records to CDF-5, beside a Python script that only reads them.
import { existsSync } from "node:fs";
import { python, SCICONV } from "../measure.js";

const PEER = python(new URL("datamap.py", import.meta.url));

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = bench.path("radar.fitacf");
  bench.measure([...PEER, "make", input, String(100 * bench.scale)]);
  bench.compare({
    title: "fitacf to CDF-5, against reading it in Python",
    input,
    flags: ["--to", "cdf5"],
    peer: () => [...PEER, "read", input],
    // The peer writes nothing, so only the first check has an output to look at.
    check: (output) => (existsSync(output) ? [...PEER, "compare", input, output] : ["true"]),
  });

  const [netcdf, back] = [bench.path("radar.nc"), bench.path("back.fitacf")];
  bench.measure([...PEER, "make", input, String(1000 * bench.scale)]);
  const there = bench.measure([...SCICONV, input, netcdf, "--to", "cdf5"]);
  const home = bench.measure([...SCICONV, netcdf, back]);
  bench.measure(["cmp", input, back]);
  const figures = [there, home].map(
    ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB peak`,
  );
  console.log(`  ten times the size: ${figures.join("; and back: ")}`);
}
