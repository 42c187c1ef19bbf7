import { execFile } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  contentsOf,
  flagsOf,
  makeSite,
  mockProvider,
  start,
  startProvider,
  UUID,
  until,
} from "../../../test/support/sdtp.ts";
import { CLI, ROOT, run, sample, sciconv } from "../../../test/support/tools.ts";

const sdtp = (...args) => start(args).done;

test("pull --to converts the data beside the originals, and passes the rest through", async () => {
  const site = makeSite({ register: { until: "2999-01-01T00:00:00Z" } });
  const fits = readFileSync(sample("events.fits"));
  const files = {
    "cut.fits": fits.subarray(0, 6000),
    empty: "",
    "events.fits": fits,
    "events.gz": gzipSync(fits),
    "notes.fits": "SHORTNAME = INS02A\n",
    "notes.gz": gzipSync("<metadata></metadata>"),
  };
  for (const [name, content] of Object.entries(files)) site.write(`staged/${name}`, content);
  const provider = await startProvider(site.config);
  const [config, me] = [
    ["--config", site.config],
    [provider.url, ...flagsOf(site.alice)],
  ];
  const staged = await sdtp(
    "stage",
    ...config,
    "--tag",
    "stream=a=b",
    "--subscriber",
    "alice",
    site.path("staged"),
  );
  expect(staged.stdout).toMatch(/^1 cut.fits for alice\n2 empty for alice\n/);
  const [listed, json, registered] = await Promise.all([
    sdtp("list", ...me),
    sdtp("list", ...me, "--json", "--maxfile", "4"),
    sdtp("register", ...me),
  ]);
  expect(listed.stdout).toMatch(/^1\t6000\t\d{4}-\d\d-\d\d\tcut.fits\tstream=a=b\n/);
  expect(JSON.parse(json.stdout).files.map(({ name }) => name)).toEqual(Object.keys(files));
  expect(registered).toMatchObject({ status: 0, stdout: expect.stringMatching(/^registered/) });

  const [out, log] = [site.path("out"), site.path("pull.log")];
  const pulled = await sdtp(
    "pull",
    ...me,
    ...flagsOf({ out, log, to: "CDF5", tag: "stream=a=b" }),
    "--once",
    "--quiet",
  );
  expect(pulled.status).toBe(1);
  const oddity = /^\S+ warning: passed through, despite its name: .*notes.fits: .*plain text\n/m;
  expect(pulled.stderr).toMatch(oddity);
  expect(pulled.stderr.replace(oddity, "")).toMatch(
    /^\S+ error: file 1 \(cut.fits\) is kept, but not converted: .*cut short.*\nsciconv: received 6 files; 1 not converted.*\n$/,
  );
  expect(readdirSync(out)).toEqual([...Object.keys(files), "events.fits.nc", "events.gz.nc"].sort());
  for (const [name, content] of Object.entries(files))
    expect(readFileSync(join(out, name))).toEqual(Buffer.from(content));
  sciconv(["convert", sample("events.fits"), site.path("expected.nc"), "--to", "cdf5"]);
  expect(readFileSync(join(out, "events.fits.nc"))).toEqual(readFileSync(site.path("expected.nc")));

  expect((await sdtp("status", ...config)).stdout).toMatch(
    /^alice: 0 files\nbob: 0 files\nregistered \S+, accepted as alice: CN=alice,O=Archive\n$/,
  );
  const { status, stderr } = await provider.kill("SIGTERM");
  const { transaction } = readFileSync(log, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line))
    .find(({ message }) => message === "acknowledged file 3 (events.fits)");
  expect([status, transaction]).toEqual([143, expect.stringMatching(UUID)]);
  expect(stderr).toContain(`alice DELETE /sdtp/v1/files/3 204 (1 acknowledged) [transaction ${transaction}]`);
});

test("a corrupted file makes --once exit 1, and what a provider says stays text", async () => {
  const site = makeSite();
  const { url, queue } = await mockProvider(site, [
    { name: "bad" },
    { name: "\x1b[2Jwiped" },
    { name: "good" },
  ]);
  queue.get(1).content = "content of BAD";
  const out = site.path("out");
  const { status, stderr } = await sdtp(
    "pull",
    url,
    ...flagsOf({ ...site.alice, out, "retry-delay": 0 }),
    "--once",
  );
  expect([status, [...queue.keys()], contentsOf(out)]).toEqual([1, [1, 2], { good: "content of good" }]);
  expect(stderr).toContain("set aside file 2 (\\u001b[2Jwiped)");
  expect(stderr).toContain("sciconv: received 1 file; 2 set aside and still queued");
});

test("a file that cannot be written is neither kept nor acknowledged", async () => {
  const site = makeSite();
  const { url, queue } = await mockProvider(site, [
    { name: "large", content: "x".repeat(1e6) },
    { name: "small" },
  ]);
  const args = [
    CLI,
    "sdtp",
    "pull",
    url,
    ...flagsOf({ ...site.alice, out: site.path("out"), retries: 0 }),
    "--once",
  ];
  const limited = promisify(execFile)("sh", [
    "-c",
    'ulimit -f 100; exec "$@"',
    "sh",
    process.execPath,
    ...args,
  ]);
  await expect(limited).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cannot write: file too large"),
  });
  expect([[...queue.keys()], contentsOf(site.path("out"))]).toEqual([[1], { small: "content of small" }]);
});

test("wrong usage exits 2", async () => {
  const site = makeSite();
  const { url, requests } = await mockProvider(site, []);
  const pull = ["pull", ...flagsOf({ ...site.alice, out: site.path("out") })];
  const runs = await Promise.all([
    sdtp(...pull),
    sdtp(...pull, url, "--to", "grib"),
    sdtp(...pull, url, "--tag", "prod"),
  ]);
  expect([runs.map(({ status }) => status), requests]).toEqual([[2, 2, 2], []]);
});

test("help lists the commands, however it is asked for", () => {
  for (const args of [
    ["help", "sdtp"],
    ["sdtp", "--help"],
  ])
    expect(sciconv(args).stdout).toMatch(/serve.*stage.*list.*pull.*register/s);
});

test("other commands load nothing of SDTP's", () => {
  const site = makeSite();
  cpSync(join(ROOT, "packages/cli/dist/bundle"), site.path("bin"), { recursive: true });
  const libraries = readdirSync(site.path("bin")).filter((name) => /hono|sqlite/.test(name));
  for (const name of libraries) rmSync(site.path(`bin/${name}`));
  const probe = site.write(
    "probe.cjs",
    'process.on("exit", () => console.error(process.moduleLoadList.includes("NativeModule tls")))',
  );
  const withProbe = (...args) => run(process.execPath, ["-r", probe, site.path("bin/sciconv.js"), ...args]);
  expect(withProbe("info", sample("events.fits"))).toMatchObject({ status: 0, stderr: "false\n" });
  expect(withProbe("sdtp", "status", "--config", site.config).stderr).toMatch(/sqlite.*true\n$/s);
});

test("1,000 files arrive though both sides are killed, and none is acknowledged before it is in place", async () => {
  const site = makeSite({ subscribers: [{ name: "alice", dn: "CN=alice,O=Archive" }], maxFiles: 300 });
  const expected = {};
  for (let index = 0; index < 1000; index++) {
    const name = `granule-${index}`;
    expected[name] = `${index} `.repeat(index % 97 === 0 ? 100_000 : index);
    site.write(`${index < 600 ? "early" : "late"}/${name}`, expected[name]);
  }
  const out = site.path("out");
  site.write("out/.keep");
  const arrived = () => readdirSync(out).filter((name) => name[0] !== ".");
  const stageFolder = async (name) =>
    expect((await sdtp("stage", "--config", site.config, site.path(name))).status).toBe(0);
  let provider = await startProvider(site.config, "--quiet");
  // It comes back on the port that it was given.
  site.configure({ port: Number(new URL(provider.url).port) });
  const me = [provider.url, ...flagsOf(site.alice)];
  const waits = {
    "retry-delay": 0.05,
    "poll-short": 0.1,
    "poll-medium": 0.1,
    "poll-long": 0.1,
    "aside-wait": 0,
  };
  const startPull = (...flags) => start(["pull", ...me, ...flagsOf({ out, ...waits }), "--quiet", ...flags]);
  async function checkNothingIsLost(total) {
    const queued = JSON.parse((await sdtp("list", ...me, "--json")).stdout).files.map(({ name }) => name);
    const here = arrived();
    expect(new Set([...queued, ...here]).size).toBe(total);
    expect(here.filter((name) => readFileSync(join(out, name), "utf8") !== expected[name])).toEqual([]);
    return queued.length;
  }

  await stageFolder("early");
  let subscriber = startPull();
  await until(() => arrived().length >= 100);
  await subscriber.kill();
  await checkNothingIsLost(600);

  subscriber = startPull();
  const staging = stageFolder("late");
  await until(() => arrived().length >= 350);
  await provider.kill();
  provider = await startProvider(site.config, "--quiet");
  await staging;
  await until(() => arrived().length >= 700);
  await Promise.all([provider.kill(), subscriber.kill()]);
  provider = await startProvider(site.config, "--quiet");
  await checkNothingIsLost(1000);

  expect((await startPull("--once").done).status).toBe(0);
  expect([await checkNothingIsLost(1000), readdirSync(out).length]).toEqual([0, 1001]);
});
