// Fuzzes the parsers and the residue decoder, after a build. See docs/limits.md.
//   node scripts/fuzz.js [TARGET...] [--cases N] [--seed N] [--first N] [--save FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { makeCase, seedsFor } from "./fuzz/cases.js";
import { Random } from "./fuzz/random.js";
import { fuzz, processorSeconds, TARGETS } from "./fuzz/run.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    cases: { type: "string", default: "100000" },
    seed: { type: "string", default: "1" },
    first: { type: "string", default: "0" },
    save: { type: "string" },
  },
});
const [cases, seed, first] = [values.cases, values.seed, values.first].map(Number);
if (positionals.some((name) => !TARGETS.includes(name)) || ![cases, seed, first].every(Number.isInteger)) {
  console.error(`The targets are ${TARGETS.join(", ")}; --cases, --seed and --first take whole numbers.`);
  process.exit(2);
}

for (const target of positionals.length > 0 ? positionals : TARGETS) {
  const seeds = await seedsFor(target);
  const start = processorSeconds();
  const shown = new Set();
  /** @param {import("./fuzz/run.js").Fault} found @returns {void} */
  const onFault = ({ index, fault, example = makeCase(target, seeds, new Random(seed, index)) }) => {
    const lines = fault.split("\n").slice(0, 4);
    const kind = `${lines[0].replace(/\d+/g, "").slice(0, 40)} ${lines[1] ?? example.from}`;
    if (shown.has(kind)) return;
    shown.add(kind);
    console.log(
      `${target} --seed ${seed} --first ${index} (${example.from}, ${example.action}): ${lines.join("\n")}`,
    );
    if (!values.save) return;
    mkdirSync(values.save, { recursive: true });
    writeFileSync(join(values.save, `${target}-${seed}-${index}`), example.residue ?? example.bytes);
  };
  const { outcomes, faults, peakBytes } = await fuzz(target, { cases, seed, first, onFault });
  const counts = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
  const cost = `${(processorSeconds() - start).toFixed(0)} s, ${(peakBytes / 1e6).toFixed(0)} MB`;
  console.log(`${target}: ${cases} cases, ${faults.length} faults; ${counts.join(", ")}; ${cost}`);
  if (faults.length > 0) process.exitCode = 1;
}
