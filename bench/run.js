// Runs the jobs in bench/jobs, or those that are named. See docs/performance.md.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Bench } from "./measure.js";

const { values: options, positionals } = parseArgs({
  options: { scale: { type: "string", default: "1" }, runs: { type: "string", default: "7" } },
  allowPositionals: true,
});
const all = readdirSync(new URL("jobs", import.meta.url)).flatMap(
  (file) => /^(.*)\.js$/.exec(file)?.[1] ?? [],
);
const unknown = positionals.find((name) => !all.includes(name));
if (unknown) throw new Error(`there is no job ${unknown}; choose from: ${all.join(", ")}`);

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, median of ${options.runs} runs`);
for (const name of positionals.length ? positionals : all) {
  const folder = mkdtempSync(join(tmpdir(), "sciconv-bench-"));
  try {
    const { run } = await import(`./jobs/${name}.js`);
    run(new Bench(folder, Number(options.scale), Number(options.runs)));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
