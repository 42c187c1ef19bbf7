// An X-ray event list as CSV, beside fitsio and pandas.
import { CLI, python } from "../measure.js";

const [TABLE, PEER] = ["table.py", "dump.py"].map((name) => python(new URL(name, import.meta.url)));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = bench.path("events.fits");
  bench.measure([...TABLE, "make", input, bench.scaled(1_000_000)]);
  bench.compare({
    title: "`dump` of a FITS table as CSV",
    input,
    ours: (output) => ["sh", "-c", 'exec "$@" > "$0"', output, ...CLI, "dump", input, "--format", "csv"],
    peerName: "pandas",
    peer: (output) => [...PEER, "to-csv", input, output],
    check: (output) => [...PEER, "compare", input, output],
  });
}
