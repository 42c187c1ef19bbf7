// Dumps files in every format, and has the reference readers judge the values.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { open } from "../../packages/convert/dist/index.js";
import { dump } from "../../packages/view/dist/dump/index.js";
import { outlineOf, pageOf } from "../../packages/view/dist/index.js";
import { PYTHON, ROOT, run } from "./tools.ts";

export async function dumped(dataset, options) {
  let text = "";
  for await (const piece of dump(dataset, options)) text += piece;
  return text;
}

const arraysIn = (node) => (/variable|table/.test(node.kind) ? [node] : node.children.flatMap(arraysIn));

/** `refused` lists the files that sciconv cannot read in full, and `unread` those that a reference reader cannot. */
export async function judgeDumps(files, path) {
  const [jobs, refused] = [[], []];
  let count = 0;
  for (const file of files) {
    const dataset = await open(file);
    const saved = async (options) => {
      const name = path(`${count++}`);
      writeFileSync(name, await dumped(dataset, options));
      return name;
    };
    try {
      const [raw, physical] = [await saved({ format: "json", raw: true }), await saved({ format: "json" })];
      const csv = {};
      for (const node of arraysIn(outlineOf(dataset)).slice(0, 50)) {
        csv[node.path] = await saved({ format: "csv", path: node.path });
        await pageOf(dataset, node.path, { first: 3, count: 7 });
      }
      for await (const _ of dump(dataset));
      jobs.push({ file, format: dataset.format, raw, physical, csv });
    } catch (error) {
      if (!dataset.refused.some((refusal) => refusal.error === error)) throw error;
      refused.push(basename(file));
    } finally {
      await dataset.close();
    }
  }
  writeFileSync(path("jobs.json"), JSON.stringify(jobs));
  const { status, stdout, stderr } = run(PYTHON, [
    join(ROOT, "test/support/judge_dump.py"),
    path("jobs.json"),
  ]);
  if (status !== 0) throw new Error(stderr);
  return { ...JSON.parse(stdout), refused };
}
