// How long the command takes on a small file, beside Node doing nothing.
import { fileURLToPath } from "node:url";
import { CLI } from "../measure.js";

/**
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = fileURLToPath(new URL("../../test-data/events.fits", import.meta.url));
  const info = [...CLI, "info", input];
  bench.compare({
    title: "`info` on a small file",
    input,
    ours: () => info,
    peerName: "`node -e 0`",
    peer: () => [process.execPath, "-e", "0"],
    peerOnlyReads: true,
    check: () => ["sh", "-c", '"$@" | grep -q ENERGY', "sh", ...info],
  });
}
