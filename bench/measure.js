// Runs contenders as whole processes, and prints how they compare. See docs/performance.md.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ seconds: number, megabytes: number }} Sample */

/**
 * @typedef {object} Contest
 * @property {string} title
 * @property {string} input
 * @property {string[]} flags Those of `sciconv convert`.
 * @property {(output: string) => string[]} peer
 * @property {(output: string) => string[]} check A command that fails unless the output has the input's values.
 */

export const SCICONV = [
  process.execPath,
  fileURLToPath(new URL("../packages/cli/bin/sciconv.js", import.meta.url)),
  "convert",
];

/**
 * The command for a Python script.
 * @param {URL} script
 * @returns {string[]}
 */
export function python(script) {
  return [process.env.SCICONV_PYTHON ?? "/usr/bin/python3", fileURLToPath(script)];
}

/**
 * @param {number[]} values
 * @returns {number}
 */
function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export class Bench {
  /**
   * @param {string} folder For inputs and outputs.
   * @param {number} scale The size of the inputs, where 1 is the usual one.
   * @param {number} runs
   */
  constructor(folder, scale, runs) {
    this.folder = folder;
    this.scale = scale;
    this.runs = runs;
  }

  /**
   * @param {string} name
   * @returns {string}
   */
  path(name) {
    return join(this.folder, name);
  }

  /**
   * GNU time gives the peak resident memory.
   * @param {string[]} command
   * @returns {Sample}
   */
  measure(command) {
    const log = this.path("time.txt");
    const start = performance.now();
    const { status, error } = spawnSync("/usr/bin/time", ["-f", "%M", "-o", log, ...command], {
      stdio: "inherit",
    });
    const seconds = (performance.now() - start) / 1000;
    if (status !== 0)
      throw new Error(`${command.join(" ")} failed; docs/performance.md lists what it needs`, {
        cause: error,
      });
    return { seconds, megabytes: (Number(readFileSync(log, "utf8")) * 1024) / 1e6 };
  }

  /**
   * Runs the contenders in turn, so that a busy spell on the machine slows them all.
   * @param {Contest} contest
   * @returns {void}
   */
  compare({ title, input, flags, peer, check }) {
    // Writing the inputs back to disk must not compete with the timed runs.
    spawnSync("sync");
    const output = this.path("output");
    const commands = {
      sciconv: [...SCICONV, input, output, ...flags],
      peer: peer(output),
      copy: ["cp", input, output],
    };
    /** @type {Record<string, Sample[]>} */
    const samples = { sciconv: [], peer: [], copy: [] };
    /** @type {Record<string, number>} */
    const sizes = {};
    // The first round warms the caches and checks the values.
    for (let round = 0; round <= this.runs; round++) {
      for (const [name, command] of Object.entries(commands)) {
        rmSync(output, { force: true });
        const sample = this.measure(command);
        sizes[name] = statSync(output, { throwIfNoEntry: false })?.size ?? 0;
        if (round > 0) samples[name].push(sample);
        else if (name !== "copy") this.measure(check(output));
      }
    }
    console.log(`\n${title}, ${(statSync(input).size / 1e6).toFixed(0)} MB`);
    for (const [name, runs] of Object.entries(samples)) {
      const times = runs.map(({ seconds }) => seconds);
      const range = `${Math.min(...times).toFixed(2)} to ${Math.max(...times).toFixed(2)}`;
      const ratio = median(samples.peer.map(({ seconds }) => seconds)) / median(times);
      const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
      console.log(
        `  ${name.padEnd(8)} ${median(times).toFixed(2)} s (${range})  ${ratio.toFixed(1)}x the peer  ${peak.toFixed(0)} MB peak  ${(sizes[name] / 1e6).toFixed(0)} MB written`,
      );
    }
  }
}
