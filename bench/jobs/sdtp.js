// SDTP on loopback: a long queue beside a short one, and a large file beside curl. See docs/sdtp.md.
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { CLI } from "../measure.js";
import { median } from "../report.js";

/** @typedef {import("../measure.js").Bench} Bench */

const SDTP = [...CLI, "sdtp"];
const ROUNDS = 5;

/**
 * Makes the certificates and the configuration.
 * @param {Bench} bench
 * @returns {void}
 */
function setUp(bench) {
  const names = ["long", "short", "large"];
  for (const name of ["ca", "provider", ...names]) {
    const files = ["-keyout", bench.path(`${name}.key`), "-out", bench.path(`${name}.pem`)];
    const issuer = name === "ca" ? [] : ["-CA", bench.path("ca.pem"), "-CAkey", bench.path("ca.key")];
    const request = `req -x509 -newkey rsa:2048 -noenc -days 90 -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
    execFileSync("openssl", [...request.split(" "), ...files, ...issuer], { stdio: "pipe" });
  }
  const subscribers = names.map((name) => ({ name, dn: `CN=${name}` }));
  const config = {
    port: 0,
    cert: "provider.pem",
    key: "provider.key",
    ca: "ca.pem",
    state: "state",
    subscribers,
  };
  writeFileSync(bench.path("provider.json"), JSON.stringify(config));
}

/**
 * @param {Bench} bench
 * @param {string} subscriber
 * @param {string[]} args
 * @returns {{ seconds: number, megabytes: number }}
 */
function stage(bench, subscriber, ...args) {
  const command = [
    ...SDTP,
    "stage",
    "--config",
    bench.path("provider.json"),
    "--subscriber",
    subscriber,
    ...args,
  ];
  return bench.measure(["sh", "-c", 'exec "$@" > "$0"', bench.path("ids.txt"), ...command]);
}

/**
 * @param {Bench} bench
 * @param {string} subscriber
 * @param {string} authorityFlag
 * @returns {string[]}
 */
function credentials(bench, subscriber, authorityFlag) {
  return [
    "--cert",
    bench.path(`${subscriber}.pem`),
    "--key",
    bench.path(`${subscriber}.key`),
    authorityFlag,
    bench.path("ca.pem"),
  ];
}

/**
 * @param {Bench} bench
 * @param {string} subscriber
 * @returns {string[]}
 */
function curl(bench, subscriber) {
  return [
    "curl",
    "-sSf",
    "--noproxy",
    "*",
    ...credentials(bench, subscriber, "--cacert"),
    "-o",
    bench.path("answer"),
  ];
}

/**
 * Runs `use` with a provider, and returns that one's peak memory in MB.
 * @param {Bench} bench
 * @param {(url: string) => void} use
 * @returns {Promise<number>}
 */
async function withProvider(bench, use) {
  const args = [...SDTP.slice(1), "serve", "--config", bench.path("provider.json"), "--quiet"];
  const child = spawn(SDTP[0], args, { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(child, "exit");
  try {
    const [line] = await Promise.race([once(child.stdout, "data"), ended]);
    const url = /https:\S+/.exec(String(line))?.[0];
    if (!url) throw new Error("the provider did not start");
    use(url);
    return (
      (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]) * 1024) / 1e6
    );
  } finally {
    child.kill();
    await ended;
  }
}

/**
 * @param {Bench} bench
 * @returns {Promise<void>}
 */
async function longQueue(bench) {
  // The same folder is staged a hundred times over, which spares making and removing as many files.
  const few = Math.ceil(1000 * bench.scale);
  const [count, page] = [100 * few, 10 * few];
  mkdirSync(bench.path("granules"));
  for (let index = 0; index < few; index++) writeFileSync(bench.path(`granules/${index}.dat`), `${index}`);
  const flags = ["--in-place", "--tag", "stream=prod", "--tag", "ShortName=INS02A"];
  const staging = stage(bench, "long", ...flags, ...Array(100).fill(bench.path("granules")));
  stage(bench, "short", ...flags, ...Array(10).fill(bench.path("granules")));
  for (const subscriber of ["long", "short"])
    stage(bench, subscriber, "--tag", "stream=rare", bench.path("ca.pem"));
  console.log(`\nSDTP lists by curl, from a queue of ${count} and, as the peer, one of ${page}`);
  console.log(`  staging in place: ${staging.seconds.toFixed(1)} s, ${staging.megabytes.toFixed(0)} MB peak`);

  /** @type {[title: string, query: (lastId: number) => string, entries: number][]} */
  const lists = [
    [`the first ${page}`, () => `maxfile=${page}`, Math.min(page, 10_000)],
    [
      `the last ${few}, by two tags`,
      (lastId) => `stream=prod&ShortName=INS02A&startfileid=${lastId - few}`,
      few,
    ],
    ["the one file with a rare tag", () => "stream=rare", 1],
  ];
  const peak = await withProvider(bench, (url) => {
    for (const [title, query, entries] of lists) {
      const rounds = Array.from({ length: ROUNDS }, () =>
        Object.entries({ long: count, short: count + page }).map(([subscriber, lastId]) => {
          const { seconds } = bench.measure([...curl(bench, subscriber), `${url}/files?${query(lastId)}`]);
          const { files } = JSON.parse(readFileSync(bench.path("answer"), "utf8"));
          if (files.length !== entries) throw new Error(`${title}: ${files.length} entries`);
          return seconds * 1000;
        }),
      );
      const [long, short] = [0, 1].map((side) => median(rounds.map((round) => round[side])));
      console.log(
        `  ${title}: ${long.toFixed(0)} ms, ${(long / short).toFixed(1)} times the peer's ${short.toFixed(0)} ms`,
      );
    }
  });
  console.log(`  provider: ${peak.toFixed(0)} MB peak`);
}

/**
 * @param {Bench} bench
 * @returns {Promise<void>}
 */
async function largeFile(bench) {
  const [input, out, megabytes] = [bench.path("large.dat"), bench.path("out"), Math.ceil(1000 * bench.scale)];
  for (let done = 0; done < megabytes; done++) appendFileSync(input, randomBytes(1e6));
  console.log(`\nSDTP transfer of ${megabytes} MB, against curl followed by openssl sha256 and sync`);
  const peak = await withProvider(bench, (url) => {
    const rounds = Array.from({ length: 3 }, () => {
      const staging = stage(bench, "large", input);
      const fileid = Number.parseInt(readFileSync(bench.path("ids.txt"), "utf8"), 10);
      const script = '"$@" && openssl sha256 "$0" > /dev/null && sync "$0"';
      const peer = bench.measure([
        "sh",
        "-c",
        script,
        bench.path("answer"),
        ...curl(bench, "large"),
        `${url}/files/${fileid}`,
      ]);
      rmSync(bench.path("answer"));
      const pull = bench.measure([
        ...SDTP,
        "pull",
        url,
        ...credentials(bench, "large", "--ca"),
        "--out",
        out,
        "--once",
        "--quiet",
      ]);
      bench.measure(["cmp", input, `${out}/large.dat`]);
      rmSync(out, { recursive: true });
      return { stage: staging, pull, peer };
    });
    for (const name of /** @type {const} */ (["stage", "pull", "peer"])) {
      const seconds = median(rounds.map((round) => round[name].seconds));
      const most = Math.max(...rounds.map((round) => round[name].megabytes));
      const ratio =
        name === "pull"
          ? `, ${(median(rounds.map(({ peer }) => peer.seconds)) / seconds).toFixed(1)}x the peer`
          : "";
      console.log(`  ${name}: ${seconds.toFixed(1)} s, ${most.toFixed(0)} MB peak${ratio}`);
    }
  });
  console.log(`  provider: ${peak.toFixed(0)} MB peak`);
}

/**
 * @param {Bench} bench
 * @returns {Promise<void>}
 */
export async function run(bench) {
  setUp(bench);
  await longQueue(bench);
  await largeFile(bench);
}
