// Times sciconv beside a Python script and a plain copy, as whole processes. See docs/performance.md.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

/** @typedef {{ seconds: number, megabytes: number }} Sample */

const { values: options } = parseArgs({
  options: { rows: { type: "string", default: "8000000" }, runs: { type: "string", default: "7" } },
});
const PEER = [
  process.env.SCICONV_PYTHON ?? "/usr/bin/python3",
  fileURLToPath(new URL("peer.py", import.meta.url)),
];
const SCICONV = [
  process.execPath,
  fileURLToPath(new URL("../packages/cli/bin/sciconv.js", import.meta.url)),
  "convert",
];
const folder = mkdtempSync(join(tmpdir(), "sciconv-bench-"));

/**
 * GNU time gives the peak resident memory.
 * @param {string[]} command
 * @returns {Sample}
 */
function measure(command) {
  const log = join(folder, "time.txt");
  const start = performance.now();
  const { status, error } = spawnSync("/usr/bin/time", ["-f", "%M", "-o", log, ...command], {
    stdio: "inherit",
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0)
    throw new Error(`${command.join(" ")} failed; docs/performance.md lists what it needs`, { cause: error });
  return { seconds, megabytes: (Number(readFileSync(log, "utf8")) * 1024) / 1e6 };
}

/**
 * @param {number[]} values
 * @returns {number}
 */
function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/**
 * Runs the contenders in turn, so that a busy spell on the machine slows them all.
 * @param {string} title
 * @param {string} input
 * @param {string} format
 * @param {string} peerJob
 * @returns {void}
 */
function compare(title, input, format, peerJob) {
  const output = join(folder, "output");
  const commands = {
    sciconv: [...SCICONV, input, output, "--to", format],
    peer: [...PEER, peerJob, input, output],
    copy: ["cp", input, output],
  };
  /** @type {Record<string, Sample[]>} */
  const samples = { sciconv: [], peer: [], copy: [] };
  // The first round warms the caches and checks the values.
  for (let round = 0; round <= Number(options.runs); round++) {
    for (const [name, command] of Object.entries(commands)) {
      rmSync(output, { force: true });
      const sample = measure(command);
      if (round > 0) samples[name].push(sample);
      else if (name !== "copy") measure([...PEER, "compare", input, output]);
    }
  }
  console.log(`\n${title}, ${(statSync(input).size / 1e6).toFixed(0)} MB`);
  for (const [name, runs] of Object.entries(samples)) {
    const times = runs.map(({ seconds }) => seconds);
    const range = `${Math.min(...times).toFixed(2)} to ${Math.max(...times).toFixed(2)}`;
    const ratio = median(samples.peer.map(({ seconds }) => seconds)) / median(times);
    const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
    console.log(
      `  ${name.padEnd(8)} ${median(times).toFixed(2)} s (${range})  ${ratio.toFixed(1)}x the peer  ${peak.toFixed(0)} MB peak`,
    );
  }
}

try {
  console.log(
    `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, median of ${options.runs} runs`,
  );
  const [fits, netcdf] = [join(folder, "events.fits"), join(folder, "events.nc")];
  measure([...PEER, "make", fits, options.rows]);
  measure([...PEER, "to-netcdf", fits, netcdf]);
  // Writing the inputs back to disk must not compete with the timed runs.
  spawnSync("sync");
  compare("FITS table to CDF-5", fits, "cdf5", "to-netcdf");
  compare("CDF-5 to FITS table", netcdf, "fits", "to-fits");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
