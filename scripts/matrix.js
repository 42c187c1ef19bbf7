// Converts files to every target and through a chain of them all, and compares each result with its source.
//   node scripts/matrix.js [--to FORMAT,...] FILE_OR_FOLDER...      (after a build)
// It prints the refusals and a table of outcomes, and fails if a result differs or a refusal is not allowed.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";

/** @type {typeof import("../packages/convert/src/index.ts")} */
const { convert, diff, MemorySink, open, SciconvError } = await import(
  new URL("../packages/convert/dist/index.js", import.meta.url).href
);

/** @typedef {import("../packages/convert/src/index.ts").FormatName} FormatName */

const TARGETS = "fits,cdf1,cdf2,cdf5,netcdf4,hdf5,mdv,datamap";
const MAY_REFUSE = ["cdf1", "cdf2", "mdv"];
/** By another route, residue may also say how text was padded and which variant or compression was last used. */
const SLACK = { factor: 1.1, bytes: 200 };

const { values, positionals } = parseArgs({
  options: { to: { type: "string", default: TARGETS } },
  allowPositionals: true,
});
const targets = /** @type {FormatName[]} */ (values.to.split(","));
const files = positionals.flatMap((path) =>
  statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : path,
);

/** For each source format: the number of its files, and of those that each target took. @type {Map<string, number[]>} */
const outcomes = new Map();
let faults = 0;
let hops = 0;

/** @param {string} file @param {string} what @param {string} why */
function fault(file, what, why) {
  faults++;
  console.log(`FAULT ${basename(file)} ${what}: ${why}`);
}

/** @param {Uint8Array} input @param {FormatName} to */
async function converted(input, to) {
  const sink = new MemorySink();
  await convert(input, sink, { to });
  return sink.bytes();
}

/** @param {Uint8Array} bytes */
async function residueLength(bytes) {
  const { attributes } = await open(bytes);
  return String((attributes.get("sciconv") ?? attributes.get("SCICONV"))?.value ?? "").length;
}

/** @param {string} file @param {string} what @param {Uint8Array} source @param {Uint8Array} result */
async function expectEqual(file, what, source, result) {
  const [first] = (await diff(source, result)).differences;
  if (first) fault(file, what, `${first.path}: ${first.message}`);
}

/** @param {string} file */
async function check(file) {
  const source = readFileSync(file);
  const dataset = await open(source);
  await dataset.close();
  const [unreadable] = dataset.refused;
  if (unreadable) return console.log(`unreadable ${basename(file)}: ${unreadable.error.reason}`);
  const format = String(dataset.format).replace(/^cdf\d/, "classic");
  const counts = outcomes.get(format) ?? [0, ...targets.map(() => 0)];
  outcomes.set(format, counts);
  counts[0]++;

  /** @type {Map<FormatName, number>} */
  const residues = new Map();
  for (const [column, to] of targets.entries()) {
    try {
      const result = await converted(source, to);
      await expectEqual(file, `to ${to}`, source, result);
      residues.set(to, await residueLength(result));
      counts[column + 1]++;
    } catch (error) {
      const isAllowed = error instanceof SciconvError && MAY_REFUSE.includes(to) && error.hint;
      if (isAllowed) console.log(`refused ${basename(file)} to ${to}: ${error.reason}`);
      else fault(file, `to ${to}`, String(error));
    }
  }
  /** @type {Uint8Array} */
  let current = source;
  for (const [to, direct] of residues) {
    current = await converted(current, to);
    hops++;
    const length = await residueLength(current);
    if (length > direct * SLACK.factor + SLACK.bytes)
      fault(file, `at ${to} in the chain`, `${length} bytes of residue, but ${direct} by the direct route`);
  }
  await expectEqual(file, "after the chain", source, current);
}

for (const file of files) await check(file).catch((error) => fault(file, "in the chain", String(error)));
console.log(`\n| From | Files | ${targets.join(" | ")} |\n|${" --- |".repeat(targets.length + 2)}`);
for (const [format, counts] of outcomes) console.log(`| ${format} | ${counts.join(" | ")} |`);
console.log(`\n${hops} hops in chains, ${faults} faults`);
process.exitCode = faults > 0 || hops === 0 ? 1 : 0;
