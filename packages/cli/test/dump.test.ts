import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { primary } from "../../../test/support/files.ts";
import { CLI, sample, sciconv, scratch } from "../../../test/support/tools.ts";

const events = readFileSync(sample("events.fits"));

/** Dumps an image of 29 GB, and waits for its first lines. */
async function endless(onTestFinished) {
  const path = scratch(onTestFinished);
  writeFileSync(path("in"), primary([], { axes: [2880, 10 ** 7] }));
  truncateSync(path("in"), 2880 * (10 ** 7 + 1));
  const child = spawn(process.execPath, [CLI, "dump", path("in")]);
  const ended = Promise.all([once(child, "exit").then(([status]) => status), text(child.stderr)]);
  await once(child.stdout, "readable");
  return { child, ended };
}

test("a reader that has seen enough ends it quietly", async ({ onTestFinished }) => {
  const { child, ended } = await endless(onTestFinished);
  child.stdout.destroy();
  expect(await ended).toEqual([0, ""]);
});

test.for(["stalled", "flowing"])(
  "Ctrl-C ends it while its output is %s",
  async (state, { onTestFinished }) => {
    const { child, ended } = await endless(onTestFinished);
    if (state === "flowing") child.stdout.resume();
    child.kill("SIGINT");
    expect(await ended).toEqual([130, "sciconv: interrupted\n"]);
  },
);

test("it reads standard input", () => {
  expect(
    sciconv(["dump", "-", "EVENTS/TIME", "--slice", "row=-1", "--format", "csv"], { input: events }),
  ).toMatchObject({
    status: 0,
    stdout: "row,TIME\n99,1024.75\n",
    stderr: "",
  });
});

test("help that no one reads ends quietly too", async () => {
  const child = spawn(process.execPath, [CLI, "dump", "--help"]);
  child.stdout.destroy();
  expect(await Promise.all([once(child, "exit"), text(child.stderr)])).toEqual([[0, null], ""]);
});

test("a link to another file needs --external, and says so", () => {
  const args = ["dump", sample("hdf5/links.h5"), "outside", "--format", "json"];
  expect(sciconv(args)).toMatchObject({ status: 2, stderr: expect.stringContaining("--external") });
  expect(JSON.parse(sciconv([...args, "--external", sample("hdf5")]).stdout).values).toEqual([
    -(2 ** 31),
    0,
    1,
    2 ** 31 - 1,
  ]);
});

test("a damaged file fails, and a wrong format is wrong usage", () => {
  expect(sciconv(["dump", "-"], { input: events.subarray(0, 6000) })).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("cut short"),
  });
  expect(sciconv(["dump", sample("events.fits"), "--format", "xml"])).toMatchObject({
    status: 2,
    stdout: "",
  });
});
