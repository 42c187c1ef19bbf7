// The results as the tables of docs/performance.md.

/** @typedef {import("./measure.js").Result} Result */
/** @typedef {import("./measure.js").Sample} Sample */

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** @type {(samples: Sample[]) => number} */
const time = (samples) => median(samples.map(({ seconds }) => seconds));

/** @type {(samples: Sample[]) => string} */
const seconds = (samples) => `${time(samples).toFixed(time(samples) < 0.2 ? 3 : 2)} s`;

/** @type {(samples: Sample[]) => string} */
const peak = (samples) => `${Math.max(...samples.map(({ megabytes }) => megabytes)).toFixed(0)} MB`;

/** @type {(bytes: number) => string} */
const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

/**
 * @param {string[]} head
 * @param {string[][]} rows
 * @returns {string}
 */
function table(head, rows) {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/**
 * @param {Result[]} results
 * @returns {string}
 */
export function speedTable(results) {
  const rows = results.map(({ contest, inputBytes, outputBytes, samples: { ours, peer, copy } }) => {
    const ratio = median(ours.map((sample, round) => peer[round].seconds / sample.seconds));
    const [written, byPeer] = [outputBytes.ours, outputBytes.peer].map(megabytes);
    const sizes = [megabytes(inputBytes), ...(written === "0" ? [] : [written])].join(" to ");
    const theirs = byPeer === "0" || byPeer === written ? "" : ` (${byPeer} MB)`;
    const peerCell = `${contest.peerName} ${seconds(peer)}${theirs}`;
    return [contest.title, sizes, seconds(ours), peerCell, `${ratio.toFixed(1)}x`, peak(ours), seconds(copy)];
  });
  return table(["Job", "MB", "sciconv", "Peer", "Speed against the peer", "Peak memory", "`cp`"], rows);
}

/**
 * @param {Result[]} usual
 * @param {Result[]} large The same contests, on larger inputs.
 * @returns {string}
 */
export function growthTable(usual, large) {
  const rows = usual.flatMap(({ contest, inputBytes, samples }, index) => {
    const more = large[index];
    if (more.inputBytes === inputBytes) return [];
    const [ours, copy] = ["ours", "copy"].map(
      (name) => `${(time(more.samples[name]) / time(samples[name])).toFixed(1)}x`,
    );
    return [
      [
        contest.title,
        megabytes(more.inputBytes),
        ours,
        copy,
        `${peak(samples.ours)} to ${peak(more.samples.ours)}`,
      ],
    ];
  });
  return table(["Job", "MB at ten times the size", "Time", "Time of `cp`", "Peak memory"], rows);
}
