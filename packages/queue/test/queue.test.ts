// Batches through a real Redis on loopback, with real worker processes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { batchOnQueue, runWorker } from "../../../dist/node/queue.js";
import {
  archive,
  EVENTS,
  namesIn,
  numbered,
  outputsIn,
  startCommand,
  trap,
  until,
  verdicts,
} from "../../../test/support/batch.ts";
import { bytesAs } from "../../../test/support/faults.ts";
import { hasRedis, hasTools, python, sample, scratch } from "../../../test/support/tools.ts";
import { parseTask } from "../../batch/dist/internal.js";
import { loadBullMq } from "../dist/redis.js";

const PASSWORD = "hunter2";
const JOB = JSON.parse(fs.readFileSync(sample("batch-v1/job.json"), "utf8"));

test.for([
  [{ version: 2 }, "Upgrade sciconv"],
  [{ input: "../x.fits" }, "its input is wrong"],
  [{ output: "/x.nc" }, "its output is wrong"],
  [{ outputRoot: "out" }, "its outputRoot is wrong"],
])("a job with %j is refused", ([change, message]) => {
  expect(() => parseTask({ ...JOB, ...change })).toThrow(message);
});

describe.skipIf(!hasRedis())("with Redis", () => {
  const home = scratch(afterAll);
  let [port, queue, server] = [];

  async function startRedis() {
    const flags = [
      "--bind",
      "127.0.0.1",
      "--port",
      port,
      "--save",
      "",
      "--dir",
      home(),
      "--requirepass",
      PASSWORD,
    ];
    server = spawn("redis-server", flags, { stdio: ["ignore", "pipe", "inherit"] });
    await new Promise((resolve, reject) => {
      server.stdout.on("data", (text) => /Ready to accept/.test(text) && resolve());
      server.once("exit", () => reject(new Error("redis-server did not start")));
    });
  }

  const stopRedis = () => server.kill("SIGKILL") && once(server, "exit");

  beforeAll(async () => {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    ({ port } = probe.address());
    await once(probe.close(), "close");
    queue = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    await startRedis();
  });
  afterAll(stopRedis);

  function startWorker(onTestFinished, queueName, roots) {
    const control = new AbortController();
    const working = runWorker({ queue, queueName, roots, jobs: 1, signal: control.signal });
    onTestFinished(() => control.abort() ?? working);
  }

  async function inspector(onTestFinished, queueName) {
    const { Queue } = await loadBullMq();
    const jobs = new Queue(queueName, { connection: { host: "127.0.0.1", port, password: PASSWORD } });
    jobs.on("error", () => {});
    onTestFinished(() => jobs.close());
    return jobs;
  }

  test.concurrent("with two workers, one killed midway, every output is present and correct", async ({
    onTestFinished,
  }) => {
    const names = Array.from({ length: 30 }, (_, index) => `${index}-trap`);
    const path = archive(
      onTestFinished,
      Object.fromEntries(names.map((name, index) => [`${name}.fits`, numbered(index)])),
    );
    const worker = (env) =>
      startCommand(
        onTestFinished,
        ["worker", "--queue", queue, "--root", path(), "--jobs", "1", "--stall-timeout", "2"],
        env,
      );
    // It converts five files, and is holding the sixth when it dies.
    const doomed = worker(
      trap(path, "if ((globalThis.count = (globalThis.count ?? 0) + 1) > 5 && first()) hang();"),
    );
    const submitter = startCommand(onTestFinished, [
      "batch",
      path("in"),
      path("out"),
      "--to",
      "cdf5",
      "--queue",
      queue,
    ]);
    await until(() => fs.existsSync(path("sprung")));
    const survivor = worker();
    await until(() => survivor.said.includes("taking jobs"));
    doomed.signal("SIGKILL");

    expect(await submitter.ended).toBe(0);
    expect(submitter.said).toContain("30 converted");
    expect(outputsIn(path("out"))).toEqual(names.map((name) => `${name}.nc`).sort());
    const outputs = names.map((name) => path(`out/${name}.nc`));
    for (const [index, file] of outputs.entries())
      expect(fs.readFileSync(file).equals(await bytesAs(numbered(index), "cdf5"))).toBe(true);
    if (hasTools())
      expect(python('result([netCDF4.Dataset(it)["TIME"][-1] for it in args])', ...outputs)).toEqual(
        names.map((_, index) => index),
      );
    expect(namesIn(path("out/.sciconv/tmp"))).toEqual([]);
    survivor.signal("SIGTERM");
    expect(await survivor.ended).toBe(0);
    expect(submitter.said + survivor.said).not.toContain(PASSWORD);
  });

  test.concurrent("a worker keeps to its roots, failures come back, and Redis is left empty", async ({
    onTestFinished,
  }) => {
    const path = archive(onTestFinished, {
      "a.fits": EVENTS,
      "bad.fits": "<html>",
      notes: "words",
      "d/b.fits": EVENTS,
      "../far/c.fits": EVENTS,
    });
    fs.mkdirSync(path("out"));
    fs.symlinkSync("../far/c.fits", path("in/c.fits"));
    fs.symlinkSync("../far", path("out/d"));
    startWorker(onTestFinished, "roots", [path("in"), path("out")]);
    const lines = [];
    const options = {
      to: "cdf5",
      queue,
      queueName: "roots",
      followLinks: true,
      onResult: (line) => lines.push(line),
    };
    await batchOnQueue(path("in"), path("out"), options);
    expect(verdicts(lines)).toEqual({
      "a.fits": "converted",
      "bad.fits": "failed unsupported",
      notes: "skipped not-data",
      "c.fits": "failed refused",
      "d/b.fits": "failed refused",
    });
    expect(await batchOnQueue(path("in"), path("out"), options)).toMatchObject({ upToDate: 1 });
    expect(await batchOnQueue(path("far"), path("out"), options)).toMatchObject({ failed: 1, converted: 0 });
    expect(namesIn(path("far"))).toEqual(["c.fits"]);
    expect(await (await inspector(onTestFinished, "roots")).getJobs()).toEqual([]);
  });

  test.concurrent("a stored job of version 1 runs, and is tried again after a crash", async ({
    onTestFinished,
  }) => {
    const path = scratch(onTestFinished);
    fs.cpSync(sample("batch-v1"), path(), { recursive: true });
    fs.utimesSync(path("out/2024/events.nc"), 17e8, 17e8);
    const jobs = await inspector(onTestFinished, "stored");
    const job = await jobs.add("convert", { ...JOB, inputRoot: path("in"), outputRoot: path("out") });
    const flags = ["--queue", queue, "--queue-name", "stored"];
    startCommand(
      onTestFinished,
      ["worker", ...flags, "--root", path(), "--jobs", "1"],
      trap(path, "if (first()) process.exit(9);"),
    );
    await until(async () => (await jobs.getJob(job.id)).finishedOn);
    expect(fs.readFileSync(path("out/2024/events.nc"))).toEqual(
      await bytesAs(EVENTS, "fits", { checksum: true }),
    );

    fs.renameSync(path("in/2024/events.fits"), path("in/trap.fits"));
    const summary = await batchOnQueue(path("in"), path("out"), { to: "cdf5", queue, queueName: "stored" });
    expect([summary.converted, fs.existsSync(path("sprung"))]).toEqual([1, true]);
  });

  test("an abort withdraws the jobs, and a Redis that loses them gets them again", async ({
    onTestFinished,
  }) => {
    const path = archive(onTestFinished, { "a.fits": EVENTS, "b.fits": EVENTS });
    const [jobs, control] = [await inspector(onTestFinished, "lost"), new AbortController()];
    const submit = (signal) =>
      batchOnQueue(path("in"), path("out"), { to: "cdf5", queue, queueName: "lost", signal });
    const areWaiting = async () => (await jobs.getWaitingCount()) === 2;
    const aborted = expect(submit(control.signal)).rejects.toBe("enough");
    await until(areWaiting);
    control.abort("enough");
    await aborted;
    expect(await jobs.getWaitingCount()).toBe(0);

    const submitted = submit();
    await until(areWaiting);
    await stopRedis();
    await startRedis();
    startWorker(onTestFinished, "lost", [path()]);
    expect(await submitted).toMatchObject({ converted: 2 });
  });

  test.for([
    [`:not-${PASSWORD}@`, "", /WRONGPASS/],
    [`:${PASSWORD}@`, "/99", /DB index/],
    [`:${PASSWORD}#@`, "", /must be given as/],
  ])(
    "a wrong address fails at once, without its password: %s %s",
    async ([user, database, message], { onTestFinished }) => {
      const path = archive(onTestFinished, { "a.fits": EVENTS });
      const queue = `redis://${user}127.0.0.1:${port}${database}`;
      const attempts = [
        batchOnQueue(path("in"), path("out"), { to: "cdf5", queue }),
        runWorker({ queue, roots: [path()] }),
      ];
      for (const { reason } of await Promise.allSettled(attempts)) {
        expect(reason.message).toMatch(message);
        expect(inspect(reason)).not.toContain(PASSWORD);
      }
    },
  );
});
