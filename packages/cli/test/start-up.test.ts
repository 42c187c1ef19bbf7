import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, run, sample, sciconv, scratch } from "../../../test/support/tools.ts";

const BUNDLE = join(ROOT, "packages/cli/dist/bundle");

test("V8 accepts the bytecode that the build made", () => {
  const program = `
    const { readFileSync } = require("node:fs");
    const cachedData = readFileSync("command.bytecode");
    console.log(new vm.Script(readFileSync("command.js", "latin1"), { cachedData }).cachedDataRejected)`;
  expect(run(process.execPath, ["-e", program], { cwd: BUNDLE }).stdout).toBe("false\n");
});

test("the script is ASCII, which is how it is read", () => {
  expect(readFileSync(join(BUNDLE, "command.js")).findIndex((byte) => byte > 127)).toBe(-1);
});

test.for([
  ["is missing", rmSync],
  ["is another version's", (file) => writeFileSync(file, readFileSync(file).fill(7, 4, 8))],
])("the command runs when the bytecode %s", ([, spoil], { onTestFinished }) => {
  const path = scratch(onTestFinished);
  cpSync(BUNDLE, path(), { recursive: true });
  spoil(path("command.bytecode"));
  const args = ["info", sample("events.fits")];
  expect(run(process.execPath, [path("sciconv.js"), ...args])).toMatchObject({
    status: 0,
    stdout: sciconv(args).stdout,
  });
});

test("--debug shows the functions' own names", () => {
  expect(sciconv(["info", sample("no such file"), "--debug"]).stderr).toContain("openFile");
});
