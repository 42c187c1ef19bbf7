// FITS tables of awkward shapes to CDF-5, beside a Python script.
import { rmSync } from "node:fs";
import { converting, python } from "../measure.js";

const PEER = python(new URL("columns.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = bench.path("table.fits");
  for (const [title, shape, rows] of /** @type {const} */ ([
    ["900 columns to CDF-5", "wide", 50_000],
    ["Variable-length columns to CDF-5", "ragged", 500_000],
    ["String columns to CDF-5", "text", 2_000_000],
  ])) {
    bench.measure([...PEER, "make", input, shape, bench.scaled(rows)]);
    bench.compare({
      title,
      ...converting(input, "--to cdf5"),
      peerName: "script",
      peer: (output) => [...PEER, "to-netcdf", input, output],
      check: (output) => [...PEER, "compare", input, output],
    });
    rmSync(input);
  }
}
