// Finding and running the reference tools, the corpus and our own command.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "packages/cli/bin/sciconv.js");
export const SHARED = join(ROOT, "../shared");
export const PYTHON = process.env.SCICONV_PYTHON ?? "/usr/bin/python3";
export const CHROMIUM = process.env.SCICONV_CHROMIUM ?? "/usr/bin/chromium";

/** Set by .ci/run: nothing may be skipped. */
export const FULL = process.env.SCICONV_FULL_TESTS === "1";

export function run(command, args, options = {}) {
  return spawnSync(command, args, { encoding: "utf8", maxBuffer: 1 << 28, ...options });
}

export const sciconv = (args, options = {}) => run(process.execPath, [CLI, ...args], options);

const FIND_MODULES =
  "from importlib.util import find_spec as f; assert all(map(f, ['astropy', 'fitsio', 'h5py', 'netCDF4', 'pyproj', 'xarray']))";

export const hasTools = () =>
  FULL ||
  (run(PYTHON, ["-c", FIND_MODULES]).status === 0 &&
    ["fitsverify", "fpack", "ncvalidator", "ncdump", "h5dump", "udunits2"].every(
      (tool) => !run(tool, ["-h"]).error,
    ));

export const hasCurl = () => FULL || ["curl", "openssl"].every((tool) => !run(tool, ["--help"]).error);

export const hasRedis = () => FULL || !run("redis-server", ["--version"]).error;

export const hasChromium = () => FULL || existsSync(CHROMIUM);

export const hasCorpus = () => FULL || (existsSync(join(SHARED, "corpus")) && hasTools());

/** Only there are files written past the page cache. No package provides it, so even a full run may lack it. */
export const hasExt4 = () => process.platform === "linux" && statfsSync(tmpdir()).type === 0xef53;

export const sample = (name) => join(ROOT, "test-data", name);

/** A folder that is removed by the given clean-up hook. */
export function scratch(after) {
  const folder = mkdtempSync(join(tmpdir(), "sciconv-test-"));
  after(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** Runs Python with the usual imports, and returns what the script passes to `result`. */
export function python(script, ...args) {
  const prelude = `import json, sys, warnings
import numpy as np, netCDF4
from astropy.io import fits
warnings.simplefilter("ignore")
args = sys.argv[1:]
def result(value): print(json.dumps(value, default=lambda it: it.tolist()))
`;
  const done = run(PYTHON, ["-c", prelude + script, ...args]);
  if (done.status !== 0) throw new Error(done.stderr);
  return done.stdout ? JSON.parse(done.stdout.replace(/\bNaN\b/g, '"NaN"')) : undefined;
}

/** The errors that fitsverify finds. Warnings are matters of style. */
export function fitsErrors(path) {
  const { stdout, stderr } = run("fitsverify", ["-e", path]);
  if (!stdout.includes("Verification found"))
    throw new Error(`fitsverify did not finish: ${stdout}${stderr}`);
  return (stdout + stderr).match(/\*\*\* Error:.*(\n {10,}.*)*/g) ?? [];
}

export function netcdfErrors(path) {
  const { stdout, status } = run("ncvalidator", [path]);
  return status === 0 && stdout.includes("is a valid") ? [] : [stdout];
}

/** What h5dump says on reading the headers and attributes of a file. */
export function hdf5Errors(path) {
  const { stderr, status } = run("h5dump", ["-A", path], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  return status === 0 && stderr === "" ? [] : [stderr];
}
