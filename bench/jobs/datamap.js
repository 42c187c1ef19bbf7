// SuperDARN fitacf records to CDF-5, beside a Python script that only reads them.
import { converting, python } from "../measure.js";

const PEER = python(new URL("datamap.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = bench.path("radar.fitacf");
  bench.measure([...PEER, "make", input, String(100 * bench.scale)]);
  bench.compare({
    title: "fitacf to CDF-5",
    ...converting(input, "--to cdf5"),
    peerName: "script that only reads",
    peer: () => [...PEER, "read", input],
    peerOnlyReads: true,
    check: (output) => [...PEER, "compare", input, output],
  });
}
