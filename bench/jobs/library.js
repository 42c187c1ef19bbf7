// Reading a whole variable and a small slice into arrays, beside other JavaScript libraries.
import { fileURLToPath } from "node:url";
import { python } from "../measure.js";

const SCRIPT = python(new URL("climate.py", import.meta.url));
const READ = [process.execPath, fileURLToPath(new URL("../read.js", import.meta.url))];

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [packed, classic] = [bench.path("climate.nc4"), bench.path("climate.nc")];
  bench.measure([...SCRIPT, "make", packed, bench.scaled(12)]);
  bench.measure(["nccopy", "-k", "nc6", "-u", packed, classic]);
  for (const [kind, input, library] of [
    ["CDF-2", classic, "netcdfjs"],
    ["netCDF-4", packed, "jsfive"],
    ["netCDF-4", packed, "h5wasm"],
  ]) {
    for (const [part, what] of [
      ["whole", "a variable"],
      ["slice", "a slice"],
    ]) {
      bench.compare({
        title: `Library: ${what} of ${kind}`,
        input,
        ours: (output) => [...READ, `sciconv ${kind}`, part, input, output],
        peerName: library,
        peer: (output) => [...READ, library, part, input, output],
        check: (output) => [...SCRIPT, "check-sum", input, part, output],
      });
    }
  }
}
