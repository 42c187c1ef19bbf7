// Runs the jobs in bench/jobs, or those that are named. See docs/performance.md.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { Bench } from "./measure.js";
import { growthTable, speedTable } from "./report.js";

const { values: options, positionals } = parseArgs({
  options: {
    scale: { type: "string", default: "1" },
    runs: { type: "string", default: "7" },
    growth: { type: "boolean", default: false },
  },
  allowPositionals: true,
});
const all = readdirSync(new URL("jobs", import.meta.url)).flatMap(
  (file) => /^(.*)\.js$/.exec(file)?.[1] ?? [],
);
const unknown = positionals.find((name) => !all.includes(name));
if (unknown) throw new Error(`there is no job ${unknown}; choose from: ${all.join(", ")}`);

/**
 * @param {number} scale
 * @returns {Promise<import("./measure.js").Result[]>}
 */
async function runJobs(scale) {
  const results = [];
  for (const name of positionals.length ? positionals : all) {
    const { run, streams } = await import(`./jobs/${name}.js`);
    if (options.growth && !streams) continue;
    const bench = new Bench(
      mkdtempSync(join(tmpdir(), "sciconv-bench-")),
      scale,
      Number(options.runs),
      options.growth,
    );
    try {
      await run(bench);
    } finally {
      rmSync(bench.folder, { recursive: true, force: true });
    }
    results.push(...bench.results);
  }
  return results;
}

console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, median of ${options.runs} runs\n`,
);
const scale = Number(options.scale);
const results = await runJobs(scale);
if (results.length > 0)
  console.log(options.growth ? growthTable(results, await runJobs(10 * scale)) : speedTable(results));
