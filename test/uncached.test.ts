// A file holds the same bytes whether they went through the page cache or past it, and no failure is lost on the way.
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { convert } from "../packages/convert/dist/index.js";
import { withOutput } from "../packages/model/dist/internal.js";
import { watchDisk } from "./support/disk.ts";
import { bytesAs, grid, openFilesIn } from "./support/faults.ts";
import { hasExt4, scratch } from "./support/tools.ts";

const MB = 2 ** 20;
const path = scratch(afterAll);
const NOISE = randomBytes(4 * MB);
const failure = (code, errno) => Promise.reject(Object.assign(new Error(code), { code, errno }));

/** Writes each [offset, length] in turn from one buffer, and returns what the file should then hold. */
async function write(ranges, before = () => {}) {
  const expected = Buffer.alloc(Math.max(...ranges.map(([offset, length]) => offset + length)));
  const buffer = Buffer.alloc(2 * MB);
  await withOutput(path("out"), { inputs: [], force: true }, async (sink) => {
    for (const [index, [offset, length]] of ranges.entries()) {
      before(index);
      const bytes = NOISE.subarray(index * 997, index * 997 + length);
      expected.set(bytes, offset);
      buffer.set(bytes);
      await sink.write(offset, buffer.subarray(0, length));
    }
  });
  return expected;
}

/** Pieces that follow each other, and do not end on pages. */
const run = (count) => Array.from({ length: count }, (_, index) => [index * (MB + 1), MB + 1]);

function expectFile(expected) {
  expect(readFileSync(path("out")).equals(expected)).toBe(true);
  expect(openFilesIn(path())).toEqual([]);
}

/** Writes and checks a file, with four writes under way at all times. */
async function writeInLanes() {
  const bytes = NOISE.subarray(0, MB);
  await withOutput(path("out"), { inputs: [] }, async (sink) => {
    const lane = async (first) => {
      for (let at = first; at < 48; at += 4) await sink.write(at * MB, bytes);
    };
    await Promise.all([0, 1, 2, 3].map(lane));
  });
  expectFile(Buffer.concat(Array(48).fill(bytes)));
}

describe.skipIf(!hasExt4())("writing a large file", () => {
  beforeEach(() => rmSync(path("out"), { force: true }));

  test.for([
    ["the cache keeps up", 0.4, 48],
    ["the file is small", 100, 15],
  ])("stays in the cache if %s", async ([, cost, megabytes]) => {
    const disk = await watchDisk();
    disk.cost.cached = cost;
    expectFile(await write(run(megabytes)));
    expect(disk.bytes.uncached).toBe(0);
  });

  test("stays in the cache if it comes in small writes", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    const ranges = Array.from({ length: 400 }, (_, index) => [index * 60_000, 60_000]);
    const handles = new Set();
    expectFile(await write(ranges, () => handles.add(openFilesIn(path()).length)));
    expect([...handles]).toEqual([1]);
  });

  test("leaves a slow cache, and joins the ends of writes to whole pages", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 2;
    expectFile(await write(run(48)));
    expect(disk.bytes.cached).toBeLessThan(20 * MB);
    expect(48 * (MB + 1) - disk.bytes.cached - disk.bytes.uncached).toBeLessThan(2 * 4096);
  });

  test("tries a slower disk ever more seldom", async () => {
    const disk = await watchDisk();
    disk.cost = { cached: 2, uncached: 10 };
    expectFile(await write(run(160)));
    expect(disk.bytes.uncached).toBeGreaterThan(0);
    expect(disk.bytes.uncached).toBeLessThan(16 * MB);
  });

  test("gives the right bytes for any order, gaps and rewriting, as the way changes", async () => {
    const disk = await watchDisk();
    const length = fc.oneof(
      fc.integer({ min: 1, max: 9000 }),
      fc.integer({ min: 60_000, max: 1.5 * MB }),
      fc.integer({ min: 1, max: 260 }).map((pages) => pages * 4096),
    );
    const jump = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -5000, max: 5000 }),
      fc.integer({ min: -2 * MB, max: MB }),
    );
    const step = fc.record({ length, jump, onPage: fc.boolean(), stall: fc.nat(15) });
    const holds = async (steps) => {
      let end = 19 * MB;
      const ranges = steps.map(({ length, jump, onPage }) => {
        const start = Math.max(0, end + jump);
        end = start - (onPage ? start % 4096 : 0) + length;
        return [end - length, length];
      });
      const stall = (index) => {
        disk.cost = { cached: 10 ** 4, uncached: steps[index - 19]?.stall === 7 ? 100 : 0 };
      };
      expectFile(await write([...run(19), ...ranges], stall));
    };
    await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 80 }), holds), {
      seed: 6,
      numRuns: 25,
      endOnFailure: true,
    });
    expect(disk.bytes.uncached).toBeGreaterThan(100 * MB);
    expect(disk.mixed).toBe(false);
  });

  test("changes the way only once the writes under way have ended", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    let pauses = 0;
    disk.pause = () => setTimeout(pauses++ % 4 === 0 ? 20 : 0);
    await writeInLanes();
    expect([disk.bytes.uncached > 0, disk.mixed]).toEqual([true, false]);
  });

  test("overlaps cached writes again after a vain try", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    disk.fault = () => failure("EINVAL", -22);
    const running = [];
    disk.pause = () => running.push(disk.running.cached) && setTimeout(2);
    await writeInLanes();
    expect(Math.max(...running.slice(-8))).toBeGreaterThan(1);
  });

  test("does not hold back small writes without end", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    const small = Array.from({ length: 200 }, (_, index) => [20 * MB + index * 60_000, 60_000]);
    const cached = [];
    expectFile(await write([...run(19), ...small], () => cached.push(disk.bytes.cached)));
    expect(cached[60]).toBe(cached[19]);
    expect(cached.at(-1) - cached[19]).toBeGreaterThan(7 * MB);
  });

  test.for([
    ["refuses the alignment", () => failure("EINVAL", -22)],
    ["takes only a part", (real) => real(4096)],
  ])("goes back to the cache for good if the disk %s", async ([, fault]) => {
    const disk = await watchDisk();
    let tries = 0;
    disk.cost.cached = 100;
    disk.fault = (real) => {
      tries++;
      return fault(real);
    };
    expectFile(await write(run(48)));
    expect(tries).toBeGreaterThan(0);
    expect(tries).toBeLessThan(16);
  });

  test.for([20, 47])("fails and leaves nothing if the disk fails in write %i of 48", async (failing) => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    const fail = (index) => {
      disk.fault = index === failing ? () => failure("EIO", -5) : undefined;
    };
    await expect(write(run(48), fail).then(() => {})).rejects.toThrow(
      `${path("out")}: cannot write: i/o error`,
    );
    expect([readdirSync(path()), openFilesIn(path())]).toEqual([[], []]);
  });

  test("leaves nothing open after an abort", async () => {
    const disk = await watchDisk();
    disk.cost.cached = 100;
    const controller = new AbortController();
    const onProgress = () => disk.bytes.uncached > 0 && controller.abort();
    const options = { to: "cdf5", signal: controller.signal, onProgress };
    await expect(convert(grid(192), path("out"), options)).rejects.toThrow("aborted");
    expect([readdirSync(path()), openFilesIn(path())]).toEqual([[], []]);
  });

  test.for([
    ["fits", true],
    ["cdf5", true],
    ["mdv", true],
    // The HDF5 library has the file open too.
    ["netcdf4", false],
  ])("to %s gives the bytes that a sink gets", async ([to, pastCache]) => {
    const dataset = grid(122);
    const expected = await bytesAs(dataset, to);
    const disk = await watchDisk();
    disk.cost.cached = 100;
    await convert(dataset, path("out"), { to });
    expectFile(expected);
    expect([disk.bytes.uncached > 0, disk.mixed]).toEqual([pastCache, false]);
  });
});
