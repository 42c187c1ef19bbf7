// Runs the examples in the READMEs and docs/. A `js` block is a program, and a `text` block after it is its
// output. In a `console` block, lines that start with "$ " are commands and the rest their output.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, hasTools, ROOT, run, scratch } from "./support/tools.ts";

const READMES = readdirSync(join(ROOT, "packages")).map((name) => `packages/${name}/README.md`);
const PAGES = [
  "README.md",
  ...READMES,
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && existsSync(join(ROOT, page)));
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));
const isExample = ({ language }) => language === "js" || language === "console";

test.for(PAGES.filter((page) => blocksOf(page).some(isExample)))(
  "the examples in %s work",
  (page, { onTestFinished }) => {
    const path = scratch(onTestFinished);
    cpSync(join(ROOT, "test-data"), path("test-data"), { recursive: true });
    mkdirSync(path("node_modules"));
    symlinkSync(ROOT, path("node_modules/sciconv"));
    symlinkSync(CLI, path("node_modules/sciconv-bin"));
    const blocks = blocksOf(page);
    for (const [index, { language, text }] of blocks.entries()) {
      if (language === "js") {
        writeFileSync(path("example.mjs"), text);
        const expected = blocks[index + 1]?.language === "text" ? blocks[index + 1].text : "";
        expect(run(process.execPath, ["example.mjs"], { cwd: path() })).toMatchObject({
          status: 0,
          stderr: "",
          stdout: expected,
        });
      } else if (language === "console") {
        const lines = text.trimEnd().split("\n");
        const commands = lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
        const script = `exec 2>&1; sciconv() { "${process.execPath}" node_modules/sciconv-bin "$@"; }\n${commands.join("\n")}`;
        const expected = lines.filter((line) => !line.startsWith("$ ")).join("\n");
        expect(run("sh", ["-c", script], { cwd: path() }).stdout.trimEnd()).toBe(expected);
      }
    }
  },
);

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
