// Runs contenders as whole processes. See docs/performance.md.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** @typedef {{ seconds: number, megabytes: number }} Sample */
/** @typedef {(output: string) => string[]} Command */

/**
 * @typedef {object} Contest
 * @property {string} title
 * @property {string} input
 * @property {Command} ours
 * @property {string} peerName
 * @property {Command} peer
 * @property {Command} check Fails unless the output has the input's values.
 * @property {boolean} [peerOnlyReads] It has no output to check.
 */

/**
 * @typedef {object} Result
 * @property {Contest} contest
 * @property {number} inputBytes
 * @property {Record<string, Sample[]>} samples Of `ours`, `peer` and `copy`, one for each round.
 * @property {Record<string, number>} outputBytes
 */

export const CLI = [
  process.execPath,
  fileURLToPath(new URL("../packages/cli/bin/sciconv.js", import.meta.url)),
];
export const SCICONV = [...CLI, "convert"];

/**
 * The command for a Python script.
 * @param {URL} script
 * @returns {string[]}
 */
export function python(script) {
  return [process.env.SCICONV_PYTHON ?? "/usr/bin/python3", fileURLToPath(script)];
}

/**
 * @param {string} input
 * @param {string} flags
 * @returns {{ input: string, ours: Command }}
 */
export function converting(input, flags) {
  return { input, ours: (output) => [...SCICONV, input, output, ...flags.split(" ")] };
}

export class Bench {
  /** @type {Result[]} */
  results = [];

  /**
   * @param {string} folder For inputs and outputs.
   * @param {number} scale The size of the inputs, where 1 is the usual one.
   * @param {number} runs
   * @param {boolean} alone Leave out the peers.
   */
  constructor(folder, scale, runs, alone = false) {
    this.folder = folder;
    this.scale = scale;
    this.runs = runs;
    this.alone = alone;
  }

  /**
   * @param {string} name
   * @returns {string}
   */
  path(name) {
    return join(this.folder, name);
  }

  /**
   * A size for the command line of a script that makes an input.
   * @param {number} usual
   * @returns {string}
   */
  scaled(usual) {
    return String(Math.ceil(usual * this.scale));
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
      stdio: ["ignore", "ignore", "inherit"],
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
  compare(contest) {
    const { title, input, ours, peer, check, peerOnlyReads } = contest;
    process.stderr.write(`${title}\n`);
    // Writing the inputs back to disk must not compete with the timed runs.
    spawnSync("sync");
    const output = this.path("output");
    const commands = {
      ours: ours(output),
      ...(!this.alone && { peer: peer(output) }),
      copy: ["cp", input, output],
    };
    /** @type {Result} */
    const result = {
      contest,
      inputBytes: statSync(input).size,
      samples: { ours: [], peer: [], copy: [] },
      outputBytes: {},
    };
    // The first round warms the caches and checks the values.
    for (let round = 0; round <= this.runs; round++) {
      for (const [name, command] of Object.entries(commands)) {
        const sample = this.measure(command);
        result.outputBytes[name] = statSync(output, { throwIfNoEntry: false })?.size ?? 0;
        if (round > 0) result.samples[name].push(sample);
        else if (name === "ours" || (name === "peer" && !peerOnlyReads)) this.measure(check(output));
        rmSync(output, { force: true });
      }
    }
    this.results.push(result);
  }
}
