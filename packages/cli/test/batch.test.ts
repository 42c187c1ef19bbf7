// `sciconv batch`, with real processes that fail, hang and are killed.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  archive,
  EVENTS,
  namesIn,
  numbered,
  outputsIn,
  readLog,
  startCommand,
  trap,
  until,
  verdicts,
} from "../../../test/support/batch.ts";
import { bytesAs } from "../../../test/support/faults.ts";
import { ROOT, sciconv } from "../../../test/support/tools.ts";

const argsFor = (path, ...flags) => [
  "batch",
  path("in"),
  path("out"),
  "--to",
  "cdf5",
  "--jobs",
  "1",
  ...flags,
];
const FILES = { "a.fits": numbered(1), "m-trap.fits": numbered(2), "z.fits": numbered(3) };

test("the status, the messages and the log tell what failed and what was lost", ({ onTestFinished }) => {
  const path = archive(onTestFinished, { "a.fits": EVENTS, "\x1b[2J.fits": "<html>" });
  const { status, stdout, stderr } = sciconv(argsFor(path, "--log", "-", "--no-residue"));
  expect(status).toBe(1);
  expect(stderr).toMatch(/^failed: \S+\\u001b\[2J.fits: not a FITS/m);
  expect(stderr).toMatch(/^lost: a.fits: without residue/m);
  expect(stderr).toMatch(/2 files: 1 converted, 0 up to date, 0 skipped, 1 failed; 1 with losses\n$/);
  expect(
    stdout
      .trim()
      .split("\n")
      .map(JSON.parse)
      .sort((a, b) => (a.input < b.input ? -1 : 1)),
  ).toMatchObject([
    { version: 1, status: "failed", input: "\x1b[2J.fits", code: "unsupported" },
    { version: 1, status: "converted", input: "a.fits", output: "a.nc", entries: [{ kind: "lost" }] },
  ]);
});

test.concurrent.for([
  ["is killed", 'process.kill(process.pid, "SIGKILL")', /m-trap.fits: its worker process was killed/],
  ["exhausts its heap", "for (const all = []; ; ) all.push(new Array(1e6).fill(0.5))", /ran out of memory/],
])("a file whose worker %s fails alone", async ([, code, message], { onTestFinished, expect }) => {
  const path = archive(onTestFinished, FILES);
  const command = startCommand(onTestFinished, argsFor(path), trap(path, code));
  expect([await command.ended, outputsIn(path("out")), namesIn(path("out/.sciconv/tmp"))]).toEqual([
    1,
    ["a.nc", "z.nc"],
    [],
  ]);
  expect(command.said).toMatch(message);
});

test.concurrent("a file that hangs is given up", async ({ onTestFinished }) => {
  const path = archive(onTestFinished, { "trap.fits": EVENTS });
  const command = startCommand(onTestFinished, argsFor(path, "--file-timeout", "0.3"), trap(path, "hang()"));
  expect([await command.ended, verdicts(readLog(path("out/.sciconv/log.jsonl")))]).toEqual([
    1,
    { "trap.fits": "failed timeout" },
  ]);
});

test.concurrent.for(["before", "after"])(
  "after SIGKILL just %s an output appears, a rerun does the rest and tidies",
  async (when, { onTestFinished, expect }) => {
    const path = archive(onTestFinished, FILES);
    const code = `${when === "after" ? "linkSync(from, to);" : ""} first(); hang()`;
    const killed = startCommand(onTestFinished, argsFor(path), trap(path, code));
    await until(() => existsSync(path("sprung")));
    killed.signal("SIGKILL");
    await killed.ended;
    const done = outputsIn(path("out")).length;
    expect(namesIn(path("out/.sciconv/tmp")).length).toBe(1);
    const rerun = startCommand(onTestFinished, argsFor(path));
    expect([await rerun.ended, rerun.said]).toEqual([
      0,
      `3 files: ${3 - done} converted, ${done} up to date, 0 skipped, 0 failed\n`,
    ]);
    for (const [name, bytes] of Object.entries(FILES))
      expect(readFileSync(path(`out/${name.replace("fits", "nc")}`))).toEqual(await bytesAs(bytes, "cdf5"));
    expect(namesIn(path("out/.sciconv/tmp"))).toEqual([]);
  },
);

test.concurrent("Ctrl-C leaves no process, no temporary file and no false failure", async ({
  onTestFinished,
}) => {
  const path = archive(onTestFinished, FILES);
  const wait = `first(); while (!fs.existsSync(${JSON.stringify(path("go"))}));`;
  const command = startCommand(onTestFinished, argsFor(path), trap(path, wait));
  await until(() => existsSync(path("sprung")));
  command.signal("SIGINT");
  writeFileSync(path("go"), "");
  expect([await command.ended, command.said, namesIn(path("out/.sciconv/tmp"))]).toEqual([
    130,
    "sciconv: interrupted\n",
    [],
  ]);
  expect(() => command.signal(0)).toThrow("ESRCH");
});

test.concurrent("shards share an output folder and a log", async ({ onTestFinished }) => {
  const names = Array.from({ length: 20 }, (_, index) => `${index % 3}/${index}.fits`).sort();
  const path = archive(onTestFinished, Object.fromEntries(names.map((name) => [name, EVENTS])));
  const shards = ["1/2", "2/2"].map((shard) =>
    startCommand(onTestFinished, argsFor(path, "--shard", shard, "--log", path("log"))),
  );
  expect(await Promise.all(shards.map(({ ended }) => ended))).toEqual([0, 0]);
  expect(
    readLog(path("log"))
      .map(({ input }) => input)
      .sort(),
  ).toEqual(names);
  expect(sciconv(argsFor(path)).stderr).toContain("0 converted, 20 up to date");
});

test("help has the batch's own flags and those of a conversion", () => {
  expect(sciconv(["help", "batch"]).stdout).toMatch(/--shard.*--compress.*Examples/s);
});

test("the command's own script holds no BullMQ", () => {
  const holds = (file) =>
    readFileSync(join(ROOT, "packages/cli/dist/bundle", file), "latin1").includes("moveStalledJobsToWait");
  expect([holds("command.js"), holds("bullmq.mjs")]).toEqual([false, true]);
});
