// A sky image with and without Rice compression, beside CFITSIO's tools.
import { converting, python } from "../measure.js";

const SCRIPT = python(new URL("sky.py", import.meta.url));

/** Memory should not grow with its inputs, which `--growth` checks. */
export const streams = true;

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const [plain, packed] = [bench.path("sky.fits"), bench.path("sky.fits.fz")];
  bench.measure([...SCRIPT, "make", plain, bench.scaled(8192)]);
  bench.measure(["fpack", "-r", plain]);
  for (const [title, input, flags, tool] of [
    ["Rice to FITS image", packed, "--to fits", "funpack"],
    ["FITS image to Rice", plain, "--to fits --compress rice", "fpack"],
  ]) {
    bench.compare({
      title,
      ...converting(input, flags),
      peerName: `\`${tool}\``,
      peer: (output) => [tool, "-O", output, input],
      check: (output) => [...SCRIPT, "compare", plain, output],
    });
  }
}
