// Converts files that are too large for CI, after a build, and has the reference tools judge them.
//   node scripts/large.js [bytes] [counts] [heap] [--folder FOLDER] [--only KIND] [--to FORMAT] [--scale FRACTION]
// "bytes" needs 14 GB in the folder. See docs/limits.md.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { python, SCICONV } from "../bench/measure.js";
import { open } from "../packages/convert/dist/index.js";

const FILES = python(new URL("large/files.py", import.meta.url));

/** One array of over 2^32 elements; and an image, a heap of over 2 GiB, and an HDU that starts past 4 GiB. */
const BULKY = { image: 66_000, heap: 68_000 };
const NUMEROUS = { variables: 100_000, cards: 100_000, hdus: 10_000, datasets: 100_000 };
/** DataMap records with a field each make a table of the square of their number, so only their heap is tried. */
const HEAVY = { variables: 20_000, cards: 100_000, hdus: 5000, datasets: 20_000, fields: 3000 };
/** @type {Record<string, string>} */
const EXTENSIONS = { fits: "fits", cdf2: "nc", cdf5: "nc", netcdf4: "nc4", hdf5: "h5", datamap: "dmap" };

const MAX_PEAK_MEGABYTES = 400;
/** Ten times the objects may take this many times as long. Quadratic time would be a hundred. */
const MAX_SLOWDOWN = 20;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    folder: { type: "string", default: tmpdir() },
    only: { type: "string", multiple: true },
    to: { type: "string", multiple: true },
    scale: { type: "string", default: "1" },
  },
});
const folder = mkdtempSync(join(values.folder, "sciconv-large-"));
const input = join(folder, "input.fits");

/** @param {string[]} command @returns {void} */
function run([program, ...args]) {
  const { status, error, stderr, stdout } = spawnSync(program, args, { encoding: "utf8" });
  if (status !== 0)
    throw new Error(`${[program, ...args].join(" ")}: ${error ?? (stdout + stderr).slice(0, 2000)}`);
}

/** Processor time, which a busy machine changes least. @param {string} from @param {string} to @param {string[]} options For Node.
 * @returns {{ output: string, seconds: number, megabytes: number }} */
function convert(from, to, options = []) {
  const [log, output] = ["time.txt", `output.${EXTENSIONS[to]}`].map((name) => join(folder, name));
  const [node, ...command] = SCICONV;
  run(["/usr/bin/time", "-f", "%U %S %M", "-o", log, node, ...options, ...command, from, output, "--to", to]);
  const [user, system, kilobytes] = readFileSync(log, "utf8").split(" ").map(Number);
  return { output, seconds: user + system, megabytes: Math.round(kilobytes * 1.024e-3) };
}

/** @param {Record<string, number>} sizes @returns {[string, number][]} */
function chosen(sizes) {
  return Object.entries(sizes).flatMap(([kind, size]) =>
    values.only?.includes(kind) === false ? [] : [[kind, Math.ceil(size * Number(values.scale))]],
  );
}

/** @param {...string} usual @returns {string[]} */
const targets = (...usual) => values.to ?? usual;

/** @param {boolean} passed @param {string} line @returns {void} */
function say(passed, line) {
  console.log(`${passed ? "ok  " : "FAIL"} ${line}`);
  if (!passed) process.exitCode = 1;
}

/** @returns {void} */
function bytes() {
  for (const [kind, size] of chosen(BULKY)) {
    run([...FILES, "make", kind, String(size), input]);
    run([...FILES, "check", kind, String(size), input]);
    run(["fitsverify", "-e", "-q", input]);
    for (const to of targets("cdf2", "cdf5", "hdf5")) {
      const there = convert(input, to);
      run([...FILES, "check", kind, String(size), there.output]);
      run(to.startsWith("cdf") ? ["ncvalidator", there.output] : ["h5dump", "-A", there.output]);
      const back = convert(there.output, "fits");
      run(["cmp", input, back.output]);
      const [out, home] = [there, back].map(
        ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes} MB`,
      );
      say(
        Math.max(there.megabytes, back.megabytes) <= MAX_PEAK_MEGABYTES,
        `${kind} of ${statSync(input).size} bytes to ${to}: ${out}; back, byte for byte: ${home}`,
      );
      for (const { output } of [there, back]) rmSync(output);
    }
  }
}

/** @returns {void} */
function counts() {
  for (const [kind, size] of chosen(NUMEROUS)) {
    const sizes = [Math.ceil(size / 10), size];
    for (const count of sizes) run([...FILES, "make", kind, String(count), `${input}${count}`]);
    for (const to of targets("fits", "cdf5", "netcdf4", "hdf5", "datamap")) {
      const [few, many] = sizes.map((count) => {
        const result = convert(`${input}${count}`, to);
        // The netCDF library is itself too slow for so many variables.
        if (to === "hdf5" || ((count < size || kind === "cards") && to.includes("cdf")))
          run([...FILES, "check", kind, String(count), result.output]);
        rmSync(result.output);
        return result;
      });
      const times = `${few.seconds.toFixed(1)} s for ${sizes[0]}, ${many.seconds.toFixed(1)} s and ${many.megabytes} MB for ${size}`;
      say(many.seconds <= MAX_SLOWDOWN * few.seconds, `${kind} to ${to}: ${times}`);
    }
  }
}

/** The memory limit is only as good as its reckoning: with just that much heap, there and back must work. @returns {Promise<void>} */
async function heap() {
  /** @param {string} path @returns {Promise<string[]>} */
  const reckoned = async (path) => {
    const file = await open(path);
    await file.close();
    return [`--max-old-space-size=${Math.ceil((file.guard?.memory ?? 0) / 2 ** 20)}`];
  };
  for (const [kind, size] of chosen(HEAVY)) {
    run([...FILES, "make", kind, String(size), input]);
    const options = await reckoned(input);
    for (const to of targets("fits", "cdf5", "netcdf4", "datamap")) {
      const { output } = convert(input, to, options);
      const again = await reckoned(output);
      rmSync(convert(output, to === "fits" ? "cdf5" : "fits", again).output);
      rmSync(output);
      say(true, `${size} ${kind} to ${to} with ${options}, and on with ${again}`);
    }
  }
}

/** @type {Record<string, () => void | Promise<void>>} */
const PARTS = { bytes, counts, heap };
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[name]();
} finally {
  rmSync(folder, { recursive: true });
}
