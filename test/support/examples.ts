// Runs the examples in a page. A `js` block is a program, and a `text` block after it is its
// output. In a `console` block, lines that start with "$ " are commands and the rest their output.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, run } from "./tools.ts";

const LANGUAGES = ["js", "console"];
const textOf = (page) => readFileSync(join(ROOT, page), "utf8");
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));

export const hasExamples = (page) => blocksOf(page).some(({ language }) => LANGUAGES.includes(language));

/** `bin` is the command. For the `js` blocks, the library must be installed in the folder. */
export function checkExamples(page, folder, bin, languages = LANGUAGES) {
  cpSync(join(ROOT, "test-data"), join(folder, "test-data"), { recursive: true });
  const blocks = blocksOf(page);
  for (const [index, { language, text }] of blocks.entries()) {
    if (!languages.includes(language)) continue;
    if (language === "js") {
      writeFileSync(join(folder, "example.mjs"), text);
      const expected = blocks[index + 1]?.language === "text" ? blocks[index + 1].text : "";
      expect(run(process.execPath, ["example.mjs"], { cwd: folder })).toMatchObject({
        status: 0,
        stderr: "",
        stdout: expected,
      });
    } else {
      const lines = text.trimEnd().split("\n");
      const commands = lines.filter((line) => line.startsWith("$ ")).map((line) => line.slice(2));
      const script = `exec 2>&1; sciconv() { "${bin}" "$@"; }\n${commands.join("\n")}`;
      const expected = lines.filter((line) => !line.startsWith("$ ")).join("\n");
      expect(run("sh", ["-c", script], { cwd: folder }).stdout.trimEnd()).toBe(expected);
    }
  }
}
