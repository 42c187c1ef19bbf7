// Runs the examples in the READMEs and docs/.

import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkExamples, hasExamples } from "./support/examples.ts";
import { hasTools, ROOT, run, scratch } from "./support/tools.ts";

const READMES = readdirSync(join(ROOT, "packages")).map((name) => `packages/${name}/README.md`);
const PAGES = [
  "README.md",
  ...READMES,
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && existsSync(join(ROOT, page)));

test.for(PAGES.filter(hasExamples))("the examples in %s work", (page, { onTestFinished }) => {
  const path = scratch(onTestFinished);
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/sciconv"));
  checkExamples(page, path(), join(ROOT, "dist/bin/sciconv.js"));
});

test.skipIf(!hasTools() || !existsSync("/usr/bin/time"))("the benchmark runs, on a small input", () => {
  const { status, stdout } = run(process.execPath, [
    join(ROOT, "bench/run.js"),
    ...["table", "climate", "sky", "columns", "datamap", "start", "batch"],
    "--scale",
    "0.001",
    "--runs",
    "1",
  ]);
  expect([status, stdout.match(/\| \d+\.\dx \|/g)?.length]).toEqual([0, 16]);
});
