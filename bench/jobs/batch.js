// Many small files in one batch, beside one call of the command for each.
import { copyFileSync, mkdirSync, rmSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CLI, python, SCICONV } from "../measure.js";

const CHECK = python(new URL("batch.py", import.meta.url));
const ONE_BY_ONE = `out=$1; in=$2; shift 2; mkdir "$out"
for file in "$in"/*; do name=\${file##*/}; "$@" "$file" "$out/\${name%.fits}.nc" --to cdf5 || exit; done`;

/**
 * The outputs are folders and the peer takes minutes, so the rounds are not those of `compare`.
 * @param {import("../measure.js").Bench} bench
 * @returns {void}
 */
export function run(bench) {
  const input = fileURLToPath(new URL("../../test-data/events.fits", import.meta.url));
  const [folder, output, count] = [bench.path("archive"), bench.path("output"), bench.scaled(2000)];
  mkdirSync(folder);
  for (let index = 0; index < Number(count); index++) copyFileSync(input, `${folder}/${index}.fits`);
  /** @type {import("../measure.js").Contest} */
  const contest = {
    title: `\`batch\` of ${count} small FITS tables to CDF-5`,
    input,
    ours: (to) => ["sh", "-c", '"$@" 2>/dev/null', "sh", ...CLI, "batch", folder, to, "--to", "cdf5"],
    peerName: "one call each",
    peer: (to) => ["sh", "-c", ONE_BY_ONE, "sh", to, folder, ...SCICONV],
    check: (to) => [...CHECK, input, to, count],
  };
  process.stderr.write(`${contest.title}\n`);
  /** @type {(command: string[], checks?: boolean) => import("../measure.js").Sample} */
  const measure = (command, checks) => {
    const sample = bench.measure(command);
    if (checks) bench.measure(contest.check(output));
    rmSync(output, { recursive: true });
    return sample;
  };
  /** @type {(command: string[], checks?: boolean) => import("../measure.js").Sample[]} */
  const rounds = (command, checks) =>
    Array.from({ length: bench.runs }, (_, round) => measure(command, checks && round === 0));
  // Its one round is already the sum of many runs.
  const peer = Array(bench.runs).fill(measure(contest.peer(output), true));
  const samples = {
    peer,
    ours: rounds(contest.ours(output), true),
    copy: rounds(["cp", "-r", folder, output]),
  };
  bench.results.push({
    contest,
    inputBytes: Number(count) * statSync(input).size,
    samples,
    outputBytes: { ours: 0, peer: 0 },
  });
}
