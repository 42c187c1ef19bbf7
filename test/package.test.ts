// The package as it is published: what it exports, and that it runs without Node.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runInBrowserBuild } from "./support/browser.ts";
import { ROOT, run, sample } from "./support/tools.ts";

const ENTRIES = [
  "convert",
  "model",
  "fits",
  "netcdf-classic",
  "hdf5",
  "mdv",
  "datamap",
  "wcs",
  "sdtp",
  "batch",
  "queue",
];

test("the export lists change only on purpose", async () => {
  const lines = [];
  for (const name of ENTRIES) {
    const values = Object.keys(await import(join(ROOT, `dist/node/${name}.js`))).sort();
    const declared = readFileSync(join(ROOT, `dist/types/${name}/index.d.ts`), "utf8");
    const types = [...declared.matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) =>
      list.match(/\b(?!type\b)\w+/g),
    );
    const onlyTypes = types.filter((type) => !values.includes(type)).sort();
    lines.push(
      `${name === "convert" ? "sciconv" : `sciconv/${name}`}`,
      ...values.map((it) => `  ${it}`),
      ...onlyTypes.map((it) => `  type ${it}`),
    );
  }
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("exports.txt");
});

/** What precedes the declaration of a name that `file` exports, in whichever file has it. */
function textBefore(name, file) {
  const text = readFileSync(file, "utf8");
  const [, target] =
    new RegExp(`^export (?:type )?\\{[^}]*\\b${name}\\b[^}]*\\} from "([^"]+)"`, "m").exec(text) ?? [];
  const follow = (path) => textBefore(name, join(file, "..", path.replace(/js$/, "d.ts")));
  if (target) return follow(target);
  const at = text.search(new RegExp(`^export (declare )?(abstract )?\\w+\\*? ${name}\\b`, "m"));
  if (at >= 0) return text.slice(0, at);
  return [...text.matchAll(/^export \* from "([^"]+)"/gm)]
    .map(([, path]) => follow(path))
    .find((it) => it !== undefined);
}

test("every export has a doc comment in the published declarations", () => {
  const undocumented = [];
  let index = "";
  for (const line of readFileSync(join(ROOT, "test/exports.txt"), "utf8").trimEnd().split("\n")) {
    if (!line.startsWith(" "))
      index = join(ROOT, "dist/types", line.split("/")[1] ?? "convert", "index.d.ts");
    else if (!textBefore(line.split(" ").at(-1), index)?.endsWith("*/\n")) undocumented.push(line.trim());
  }
  expect(undocumented).toEqual([]);
});

test("the published declarations need no other package", () => {
  const reached = new Set(ENTRIES.map((name) => join(ROOT, `dist/types/${name}/index.d.ts`)));
  const outside = [];
  for (const file of reached) {
    for (const [, target] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)) {
      if (target.endsWith(".js")) reached.add(join(file, "..", target.replace(/js$/, "d.ts")));
      else outside.push(`${file}: ${target}`);
    }
  }
  expect([outside, reached.size > ENTRIES.length]).toEqual([[], true]);
});

test("the browser build converts a gzipped Blob with only web APIs", async () => {
  const program = `
    (async () => {
      const [there, back] = [new sciconv.MemorySink(), new sciconv.MemorySink()];
      await sciconv.convert(input, there, { to: "cdf5", gzip: true });
      await sciconv.convert(there.bytes(), back, { to: "fits" });
      return back.bytes();
    })()`;
  const back = await runInBrowserBuild(program, {
    input: new Blob([readFileSync(sample("events.fits.gz"))]),
  });
  expect(Buffer.from(back).equals(readFileSync(sample("events.fits")))).toBe(true);
});

test("reading HDF5 loads no h5wasm, and writing does", () => {
  const program = `
    const { convert, MemorySink } = await import(${JSON.stringify(join(ROOT, "dist/node/convert.js"))});
    let largest = 0;
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = (binary, ...rest) => {
      largest = Math.max(largest, binary.byteLength ?? 0);
      return instantiate(binary, ...rest);
    };
    for (const to of ["cdf5", "hdf5"]) {
      for (const input of process.argv.slice(1)) await convert(input, new MemorySink(), { to });
      console.log(largest > 1e6);
    }`;
  const inputs = ["forecast.nc", "hdf5/filters.h5"].map(sample);
  expect(run(process.execPath, ["--input-type=module", "-e", program, ...inputs])).toMatchObject({
    stdout: "false\ntrue\n",
  });
});
