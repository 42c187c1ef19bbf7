// Whatever goes wrong, no partial file has the output's name, no file is harmed, and no handle stays open.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { buildDataset, convert, IoError, open, validate } from "../packages/convert/dist/index.js";
import { bytesAs, grid, openFilesIn, WRITERS } from "./support/faults.ts";
import { primary } from "./support/files.ts";
import { CLI, ROOT, run, sample, sciconv, scratch } from "./support/tools.ts";

const inputs = scratch(afterAll);
const path = scratch(afterAll);
const READERS = ["fits", "cdf5", "netcdf4", "mdv", "datamap"];
const WAYS = [
  ...WRITERS.map((to) => ({ to })),
  { to: "netcdf4", compress: "deflate:1" },
  { to: "fits", compress: "gzip" },
  { to: "cdf5", gzip: true },
];

beforeAll(async () => {
  for (const to of READERS) await convert(grid(32), inputs(to), { to });
  const words = Array.from({ length: 40_000 }, (_, index) => "word".repeat(index % 40));
  await convert(buildDataset({ variables: { words } }), inputs("words"), { to: "hdf5" });
  // Nearly all hole, so that there is time to interrupt.
  fs.writeFileSync(inputs("endless"), primary([], { bitpix: -32, axes: [720, 10 ** 7] }));
  fs.truncateSync(inputs("endless"), 2880 * (10 ** 7 + 1));
});

beforeEach(() => {
  for (const name of fs.readdirSync(path())) fs.rmSync(path(name), { recursive: true });
  fs.writeFileSync(path("out"), "old");
  vi.stubEnv("TMPDIR", path());
  return () => void vi.unstubAllEnvs();
});

function expectUntouched() {
  expect([fs.readdirSync(path()), fs.readFileSync(path("out"), "latin1")]).toEqual([["out"], "old"]);
  expect([...openFilesIn(path()), ...openFilesIn(inputs())]).toEqual([]);
}

describe.skipIf(process.platform === "win32")("a full disk", () => {
  /** A limit on the size of files, in blocks of 512 bytes, makes writes fail as a full disk does. */
  const limited = (blocks, ...args) =>
    run("sh", ["-c", `ulimit -f ${blocks}; exec "$0" "$@"`, process.execPath, ...args]);

  test.for([1, 1000])("after %i blocks, every writer names the output, and can be used again", (blocks) => {
    const jobs = [
      ...WAYS.map((options) => [inputs("cdf5"), options]),
      ...["hdf5", "netcdf4", "fits"].map((to) => [inputs("words"), { to }]),
    ];
    const program = `
      import { readdirSync, existsSync } from "node:fs";
      import { convert } from ${JSON.stringify(`${ROOT}packages/convert/dist/index.js`)};
      const handles = () => (existsSync("/proc/self/fd") ? readdirSync("/proc/self/fd").length : 0);
      const fail = ([input, options]) =>
        convert(input, process.argv[1], { ...options, force: true }).catch(({ name, message }) => name + ": " + message);
      const jobs = ${JSON.stringify(jobs)};
      await fail(jobs[0]);
      const before = handles();
      const errors = [];
      for (const job of jobs) errors.push(await fail(job));
      const small = await convert(${JSON.stringify(sample("climate.nc"))}, { async write() {} }, { to: "hdf5" }).catch(() => {});
      console.log(JSON.stringify({ errors, leaked: handles() - before, again: small?.to }));`;
    const { stdout, stderr } = limited(blocks, "--input-type=module", "-e", program, path("out"));
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual({
      errors: jobs.map(
        ([, { gzip }]) =>
          `IoError: ${gzip ? `a temporary file in ${path()}` : path("out")}: cannot write: file too large`,
      ),
      leaked: 0,
      again: blocks > 1 ? "hdf5" : undefined,
    });
    expectUntouched();
  });

  test("the command says so in one line, and leaves no report or folder", () => {
    const args = ["convert", inputs("cdf5"), path("tree/"), "--to", "mdv", "--report", path("report")];
    expect(limited(1000, CLI, ...args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^sciconv: \S+\.mdv: cannot write: file too large\n$/),
    });
    expectUntouched();
  });

  test.skipIf(!fs.existsSync("/dev/full"))("so it does of standard output", () => {
    const stdio = ["ignore", fs.openSync("/dev/full", "w"), "pipe"];
    expect(sciconv(["convert", sample("events.fits"), "-", "--to", "cdf5"], { stdio })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^sciconv: \(standard output\): cannot write: .*no space left/),
    });
    fs.closeSync(stdio[1]);
  });
});

test.for(WAYS)("a sink's own failure comes back as it is from %j", async (options) => {
  const failure = new Error("no room");
  const sink = {
    write: async (offset, { length }) => (offset + length > 100_000 ? Promise.reject(failure) : undefined),
  };
  await expect(convert(inputs("cdf5"), sink, options)).rejects.toBe(failure);
  expectUntouched();
});

describe("an abort", () => {
  test.for(WAYS)("stops the writing of %j before its end", async (options) => {
    const controller = new AbortController();
    // A grid would be one record of DataMap.
    const dataset =
      options.to === "datamap"
        ? buildDataset({
            tables: {
              t: {
                columns: { x: { values: new Float32Array(2 ** 22), dimensions: ["cell"] } },
                dimensions: { cell: 4096 },
              },
            },
          })
        : grid(64);
    let last = { done: Infinity };
    const onProgress = (progress) => {
      last = progress;
      controller.abort("stop");
    };
    const { signal } = controller;
    await expect(convert(dataset, path("out"), { ...options, force: true, signal, onProgress })).rejects.toBe(
      "stop",
    );
    expect(last.done).toBeLessThan(0.6 * 64 * 2 ** 18);
    expectUntouched();
  });

  test.for(READERS.flatMap((name) => [convert, validate].map((call) => [call.name, name, call])))(
    "at any read stops %s of %s within a few more",
    async ([, name, call]) => {
      const bytes = fs.readFileSync(inputs(name));
      for (let stopAt = 1; ; stopAt *= 2) {
        const controller = new AbortController();
        const { signal } = controller;
        let reads = 0;
        const read = async (offset, target) => {
          if (++reads === stopAt) controller.abort("stop");
          target.set(bytes.subarray(offset, offset + target.length));
        };
        const source = { name, size: bytes.length, read };
        const work =
          call === validate
            ? validate(source, { signal })
            : convert(source, path("out"), { to: "cdf5", force: true, signal });
        const outcome = await work.catch((error) => error);
        if (reads < stopAt) return expect(stopAt).toBeGreaterThan(2);
        expect([outcome, reads - stopAt < 30]).toEqual(["stop", true]);
        expectUntouched();
      }
    },
  );

  test.for(["cdf5", "fits", "hdf5"])(
    "from a timer reaches a conversion to %s that does no I/O",
    async (to) => {
      const signal = AbortSignal.timeout(200);
      const options = { to, signal, limits: { expansion: Infinity } };
      const work = convert(fs.readFileSync(sample("faults/unwritten.h5")), { async write() {} }, options);
      await expect(work).rejects.toMatchObject({ name: "TimeoutError" });
      expectUntouched();
    },
  );

  test("while gzip is being unpacked closes the temporary file", async () => {
    const bytes = gzipSync(fs.readFileSync(inputs("cdf5")), { level: 1 });
    const controller = new AbortController();
    const read = async (offset, target) => {
      if (offset > 1e6) controller.abort("stop");
      target.set(bytes.subarray(offset, offset + target.length));
    };
    await expect(open({ name: "in", size: bytes.length, read }, { signal: controller.signal })).rejects.toBe(
      "stop",
    );
    expectUntouched();
  });
});

describe("an input that shrinks", () => {
  test.for([...READERS.map((from) => [from, "cdf5"]), ...WRITERS.map((to) => ["fits", to])])(
    "is an error from %s to %s",
    async ([from, to]) => {
      fs.copyFileSync(inputs(from), inputs("shrinking"));
      const file = await open(inputs("shrinking"));
      fs.truncateSync(inputs("shrinking"), 1 << 20);
      const error = await convert(file, path("out"), { to, force: true }).catch((it) => it);
      await file.close();
      expect([error.constructor, error.file, error.reason]).toEqual([
        IoError,
        inputs("shrinking"),
        "the file shrank while it was being read",
      ]);
      expectUntouched();
    },
  );

  test("is one behind a Blob too", async () => {
    fs.copyFileSync(inputs("fits"), inputs("shrinking"));
    const file = await open(await fs.openAsBlob(inputs("shrinking")));
    fs.truncateSync(inputs("shrinking"), 1 << 20);
    await expect(bytesAs(file, "cdf5")).rejects.toThrow(IoError);
  });

  test("and in a buffer that has been given away", async () => {
    const bytes = new Uint8Array(fs.readFileSync(inputs("cdf5")));
    const file = await open(bytes);
    structuredClone(bytes.buffer, { transfer: [bytes.buffer] });
    await expect(file.variable("rain").read()).rejects.toThrow("shrank");
  });
});

describe.skipIf(process.platform === "win32")("a signal", () => {
  const start = (args, stdio = "ignore") => spawn(process.execPath, [CLI, "convert", ...args], { stdio });
  async function interrupted(to, signal) {
    const child = start([inputs("endless"), path("out"), "--force", "--to", to]);
    const exit = once(child, "exit");
    const isWriting = (name) => fs.statSync(path(name)).size > 1e6;
    while (child.exitCode === null && !fs.readdirSync(path()).some(isWriting)) await setTimeout(5);
    child.kill(signal);
    return exit;
  }

  test.for([
    ["fits", "SIGINT", 130],
    ["hdf5", "SIGINT", 130],
    ["cdf5", "SIGTERM", 143],
    ["netcdf4", "SIGHUP", 129],
    ["datamap", "SIGINT", 130],
  ])("ends the writing of %s tidily: %s", async ([to, signal, status]) => {
    expect(await interrupted(to, signal)).toEqual([status, null]);
    expectUntouched();
  });

  test.for(["cdf5", "hdf5"])("that kills the writing of %s leaves only a hidden file", async (to) => {
    expect(await interrupted(to, "SIGKILL")).toEqual([null, "SIGKILL"]);
    const [hidden] = fs.readdirSync(path());
    expect(hidden).toMatch(/^\.sciconv-.*\.tmp$/);
    fs.rmSync(path(hidden));
    expectUntouched();
  });

  test("is heard while nobody reads standard output", async () => {
    const child = start(
      [inputs("cdf5"), "-", "--to", "fits", "--report", path("report")],
      ["ignore", "pipe", "ignore"],
    );
    await once(child.stdout, "readable");
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
    child.stdout.destroy();
    expectUntouched();
  });

  test("of a closed standard output ends the command quietly", async () => {
    const child = start([inputs("cdf5"), "-", "--to", "hdf5"], ["ignore", "pipe", "pipe"]);
    child.stdout.once("data", () => child.stdout.destroy());
    const [said, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
    expect([said, status]).toEqual([[], 0]);
    expectUntouched();
  });

  test("of a closed standard error does not stop the work", async () => {
    const child = start(
      [sample("columns.fits"), path("new"), "--to", "cdf1", "--lossy", "--report", path("report")],
      ["ignore", "ignore", "pipe"],
    );
    child.stderr.destroy();
    expect([await once(child, "exit"), fs.readdirSync(path())]).toEqual([
      [0, null],
      ["new", "out", "report"],
    ]);
  });
});

describe("an output that is an input", () => {
  test.for(WRITERS)("is refused for %s, under any name", async (to) => {
    fs.linkSync(path("out"), path("hard"));
    fs.copyFileSync(sample("radar.mdv"), path("out"));
    fs.symlinkSync("out", path("soft"));
    fs.symlinkSync(".", path("here"));
    for (const name of ["out", "hard", "soft", "here/soft"])
      await expect(convert(path("soft"), path(name), { to, force: true })).rejects.toThrow(
        "the output is the input file",
      );
    expect(fs.readFileSync(path("out")).equals(fs.readFileSync(sample("radar.mdv")))).toBe(true);
  });

  test("may be one of the files that an HDF5 file names", async () => {
    fs.copyFileSync(sample("hdf5/raw.bin"), path("raw.bin"));
    const openExternal = (name) => (name === "raw.bin" ? path(name) : sample(`hdf5/${name}`));
    const options = { to: "cdf5", force: true, lossy: true, openExternal };
    await expect(convert(sample("hdf5/elsewhere.h5"), path("raw.bin"), options)).rejects.toThrow(
      "the output is the input file",
    );
  });

  test("may be standard output, or the report may be the output", () => {
    fs.copyFileSync(sample("events.fits"), path("in"));
    const stdio = ["ignore", fs.openSync(path("in"), "a"), "pipe"];
    expect(sciconv(["convert", path("in"), "-", "--to", "cdf5"], { stdio }).stderr).toMatch(
      /is the input file/,
    );
    fs.closeSync(stdio[1]);
    fs.symlinkSync(".", path("here"));
    expect(
      sciconv(["convert", path("in"), path("a.nc"), "--force", "--report", path("here/a.nc")]).stderr,
    ).toMatch(/cannot be the same file/);
    expect([fs.readdirSync(path()), fs.statSync(path("in")).size]).toEqual([["here", "in", "out"], 8640]);
  });
});
