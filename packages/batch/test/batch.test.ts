import * as fs from "node:fs";
import { describe, expect, test } from "vitest";
import {
  archive,
  EVENTS,
  namesIn,
  numbered,
  outputsIn,
  readLog,
  verdicts,
} from "../../../test/support/batch.ts";
import { bytesAs } from "../../../test/support/faults.ts";
import { run, sample, scratch } from "../../../test/support/tools.ts";
import { batch } from "../dist/index.js";
import { conduct } from "../dist/internal.js";
import { collisionsIn } from "../dist/plan/collisions.js";
import { isInShard } from "../dist/plan/filter.js";
import { stemOf } from "../dist/plan/names.js";
import { perform } from "../dist/run/perform.js";

/** A batch whose tasks are performed in this process, which is quicker. Returns the verdicts. */
async function quick(path, options = {}, [input, output] = ["in", "out"]) {
  const lines = [];
  const runner = {
    capacity: 2,
    run: (task) => perform(task, new AbortController().signal),
    close: async () => {},
  };
  await conduct(
    path(input),
    path(output),
    { to: "cdf5", onResult: (line) => lines.push(line), ...options },
    () => runner,
  );
  return verdicts(lines);
}

test("mirrors a tree in worker processes, and a bad file stops nothing", async ({ onTestFinished }) => {
  const odd = "-é \n\u202e[x]*%41.fits";
  const path = archive(onTestFinished, {
    "a.fits": numbered(1),
    "2024/01/b.FITS.gz": fs.readFileSync(sample("events.fits.gz")),
    "2024/src.pha": numbered(2),
    [odd]: numbered(3),
    "cut.fits": EVENTS.subarray(0, 6000),
    "page.fits": "<html>",
    "README.txt": "words",
    _SUCCESS: "",
    ".snapshot/a.fits": EVENTS,
  });
  run("mkfifo", [path("in/pipe.fits")]);
  const progress = [];
  const summary = await batch(path("in"), path("out"), {
    to: "cdf5",
    jobs: 2,
    onProgress: (it) => progress.push(it),
  });
  const log = path("out/.sciconv/log.jsonl");
  expect(summary).toEqual({ total: 10, converted: 4, upToDate: 0, skipped: 4, failed: 2, log });
  expect([progress.length, progress[0].total]).toEqual([10, 10]);
  expect(outputsIn(path("out"))).toEqual([
    odd.replace("fits", "nc"),
    "2024/01/b.nc",
    "2024/src.pha.nc",
    "a.nc",
  ]);
  expect(fs.readFileSync(path("out/2024/src.pha.nc"))).toEqual(await bytesAs(numbered(2), "cdf5"));
  expect(verdicts(readLog(log))).toMatchObject({
    [odd]: "converted",
    "cut.fits": "failed damaged",
    "page.fits": "failed unsupported",
    "README.txt": "skipped not-data",
    _SUCCESS: "skipped not-data",
    ".snapshot": "skipped hidden",
    "pipe.fits": "skipped special",
  });
  expect(fs.readFileSync(log, "utf8")).not.toContain("\u202e");
  expect(namesIn(path("out/.sciconv/tmp"))).toEqual([]);
});

describe("a rerun", () => {
  const files = { "a.fits": numbered(1), "b.fits": numbered(2), "c.fits": numbered(3) };
  const all = { "a.fits": "converted", "b.fits": "converted", "c.fits": "converted" };

  test("does what is missing or out of date", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, files);
    await quick(path);
    expect(await quick(path, { strict: false, limits: { rank: Infinity } })).toEqual({});
    fs.rmSync(path("out/a.nc"));
    fs.writeFileSync(path("in/b.fits"), numbered(7));
    // Older than its output, as after a restore from a backup.
    fs.utimesSync(path("in/b.fits"), 1e9, 1e9);
    expect(await quick(path)).toEqual({ "a.fits": "converted", "b.fits": "converted" });
    expect(fs.readFileSync(path("out/b.nc"))).toEqual(await bytesAs(numbered(7), "cdf5"));
    expect(await quick(path, { force: true })).toEqual(all);
  });

  test("with other options does everything, and so does the way back", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, files);
    for (const options of [{}, { to: "cdf1" }, { residue: false }, { select: ["TIME"] }, {}]) {
      expect(await quick(path, options)).toEqual(all);
      expect(fs.readFileSync(path("out/a.nc"))).toEqual(await bytesAs(numbered(1), "cdf5", options));
    }
  });

  test("spares outputs that are not its own, and knows its own without the state", async ({
    onTestFinished,
  }) => {
    const path = archive(onTestFinished, files);
    await quick(path);
    fs.appendFileSync(path("out/a.nc"), "edit");
    expect(await quick(path)).toEqual({ "a.fits": "failed exists" });
    fs.rmSync(path("out/.sciconv"), { recursive: true });
    expect(await quick(path)).toEqual({ ...all, "a.fits": "failed exists" });
    expect(fs.readFileSync(path("out/a.nc"), "latin1")).toMatch(/edit$/);
    expect(await quick(path, { include: ["a.fits"], force: true })).toEqual({ "a.fits": "converted" });
    expect(await quick(path)).toEqual({});
  });

  test("reads journals that are torn, and merges many old ones", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, files);
    await quick(path);
    const state = (name = "") => path(`out/.sciconv/state/${name}`);
    for (let index = 0; index < 70; index++) fs.writeFileSync(state(`v1-${index}.txt`), "\0\0\n0123");
    for (const name of namesIn(state())) fs.utimesSync(state(name), 1e9, 1e9);
    expect([await quick(path), namesIn(state()).length, await quick(path)]).toEqual([{}, 1, {}]);
    fs.writeFileSync(state("v2-future.txt"), "");
    await expect(quick(path)).rejects.toThrow("the state is of version 2");
  });

  test("knows the stored state of version 1", async ({ onTestFinished }) => {
    const path = scratch(onTestFinished);
    fs.cpSync(sample("batch-v1"), path(), { recursive: true });
    for (const name of ["in/2024/events.fits", "out/2024/events.nc"]) fs.utimesSync(path(name), 17e8, 17e8);
    expect(await quick(path, { slice: { row: { stop: 3, start: 0 } }, select: ["TIME"] })).toEqual({});
    expect(await quick(path)).toEqual({ "2024/events.fits": "converted" });
  });
});

describe("names", () => {
  test.for([
    ["a.fits.fz", "a"],
    ["a.b.NC.bz2", "a.b"],
    ["run.002.gz", "run.002"],
    ["a.fits.nc", "a.fits"],
    [".fits", ".fits"],
  ])("%s has the stem %s", ([name, stem]) => expect(stemOf(name)).toBe(stem));

  test("that collide stop everything first, in every shard", async ({ onTestFinished }) => {
    const names = ["0.fits", "z/a.fits", "z/a.fits.gz", "z/b.fits", "z/b.nc/c.fits"];
    const path = archive(onTestFinished, Object.fromEntries(names.map((name) => [name, EVENTS])));
    for (const index of [0, 1])
      await expect(quick(path, { shard: { index, count: 2 } })).rejects.toThrow(
        "z/a.fits and z/a.fits.gz would both become z/a.nc, and the log has 1 more",
      );
    expect(outputsIn(path("out"))).toEqual([]);
    const logged = [0, 1].flatMap((index) => readLog(path(`out/.sciconv/log-${index}-of-2.jsonl`)));
    expect(logged.map(({ input }) => input).sort()).toEqual([
      "z/a.fits",
      "z/a.fits.gz",
      "z/b.fits",
      "z/b.nc/",
    ]);
    await quick(path, { keepExtension: true, extension: ".nc.gz" });
    expect(outputsIn(path("out"))).toEqual(names.map((name) => `${name}.nc.gz`).sort());
    expect(fs.readFileSync(path("out/0.fits.nc.gz"))[0]).toBe(0x1f);
  });

  test("collide by case and accent only where the file system says so", () => {
    const listing = { prefix: "", files: ["a", "A", "\u00e9", "e\u0301"], folders: ["x", "X"] };
    expect([false, true].map((folds) => collisionsIn(listing, (name) => name, folds).length)).toEqual([0, 3]);
  });

  test.skipIf(process.platform !== "linux")(
    "that are not UTF-8 fail, and do not vanish",
    async ({ onTestFinished }) => {
      const path = archive(onTestFinished, { "\ufffd-real.fits": EVENTS });
      fs.writeFileSync(Buffer.from(path("in/\xe9.fits"), "latin1"), EVENTS);
      expect(await quick(path)).toEqual({ "\ufffd.fits": "failed name", "\ufffd-real.fits": "converted" });
    },
  );
});

test.for([
  [{ include: ["*.fits"] }, "a.fits x/b.fits x/cal/c.fits y (1)/e.fits"],
  [{ include: ["/*.fits"] }, "a.fits"],
  [{ include: ["x/"], exclude: ["cal"] }, "x/b.fits x/d.fit"],
  [{ include: ["./x/**/*.{fit,fits}"], exclude: ["[!cd].*"] }, "x/cal/c.fits x/d.fit"],
  [{ include: ["y (1)/*", ".h/*"] }, ".h/f.fits y (1)/e.fits"],
])("%j picks %s", async ([options, picked], { onTestFinished }) => {
  const names = ["a.fits", "x/b.fits", "x/cal/c.fits", "x/d.fit", "y (1)/e.fits", ".h/f.fits"];
  const path = archive(onTestFinished, Object.fromEntries(names.map((name) => [name, EVENTS])));
  expect(
    Object.keys(await quick(path, options))
      .sort()
      .join(" "),
  ).toBe(picked);
});

test("shards counted from 0 or 1 take each path once, and always the same", () => {
  const paths = Array.from({ length: 12 }, (_, index) => `night/${index}.fits`);
  const owners = (indexes) =>
    paths.map((path) => indexes.filter((index) => isInShard(path, { index, count: 3 })).join("+"));
  expect(owners([0, 1, 2]).join("")).toBe("220220001111");
  expect(owners([1, 2, 3]).join("")).toBe("220220001111".replaceAll("0", "3"));
});

describe("links and nested folders", () => {
  test("links that loop, dangle or leave the tree", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, { "d/a.fits": EVENTS, "../far/b.fits": EVENTS });
    const links = {
      "in/same.fits": "d/a.fits",
      "in/d/up": "..",
      "in/self": "self",
      "in/far": "../far",
      "in/b.fits": "../far/b.fits",
      "far/back": "../in/d",
      "in/made": "../out",
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path(name));
    const always = { "d/up": "skipped link", made: "skipped link", self: "failed io" };
    expect(await quick(path)).toEqual({
      ...always,
      "d/a.fits": "converted",
      "same.fits": "converted",
      far: "skipped folder-link",
      "b.fits": "skipped link",
    });
    expect(await quick(path, { followLinks: true })).toEqual({
      ...always,
      "b.fits": "converted",
      "far/b.fits": "converted",
      "far/back/a.fits": "converted",
      "far/back/up": "skipped link",
    });
  });

  test("an output folder inside the input is not converted again", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, { "a.fits": EVENTS });
    const twice = [await quick(path, {}, ["in", "in/x/out"]), await quick(path, {}, ["in", "in/x/out"])];
    expect(twice).toEqual([{ "a.fits": "converted" }, {}]);
    await expect(quick(path, {}, ["in", "in/."])).rejects.toThrow("the output folder is the input folder");
  });

  test("no input is replaced, even by force", async ({ onTestFinished }) => {
    const path = archive(onTestFinished, {
      "a.fits": numbered(1),
      "in/a.fits": numbered(2),
      "b.fits": EVENTS,
    });
    fs.symlinkSync("in/a.fits", path("b.fits"));
    expect(await quick(path, { to: "fits", force: true }, ["in", ""])).toEqual({
      "a.fits": "converted",
      "in/a.fits": "failed exists",
      "b.fits": "failed exists",
    });
    await expect(quick(path, { log: path("in/a.fits") })).rejects.toThrow("not the log of a batch");
    expect(fs.readFileSync(path("in/a.fits"))).toEqual(numbered(1));
  });
});

test.for([
  [{ to: undefined }, "needs the option to"],
  [{ to: "zarr" }, "cannot write the format"],
  [{ compress: "rice" }, "does not apply"],
  [{ inclde: [] }, "no option inclde"],
  [{ include: "*.fits" }, "a list of globs"],
  [{ include: ["!a"] }, "--exclude"],
  [{ jobs: 0 }, "from 1 up"],
  [{ shard: { index: 4, count: 3 } }, "shard"],
  [{ extension: "/../x" }, "extension"],
])("%j is one error, before anything is made", async ([options, message], { onTestFinished }) => {
  const path = archive(onTestFinished, { "a.fits": EVENTS });
  await expect(quick(path, options)).rejects.toMatchObject({
    code: "usage",
    message: expect.stringContaining(message),
  });
  expect(namesIn(path())).toEqual(["in"]);
});
