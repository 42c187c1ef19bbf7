// Each format alone in a browser bundle, made from the published package as an application would make it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open } from "../packages/convert/dist/index.js";
import { bundleAlone, FORMATS } from "../scripts/bundle-alone.js";
import { ROOT, run, sample, scratch } from "./support/tools.ts";

/** A file and a variable in it. Most are compressed, so that a codec must be loaded on demand. */
const SAMPLES = {
  fits: ["events.fits.gz", "EVENTS/TIME"],
  "netcdf-classic": ["climate.nc", "air"],
  hdf5: ["forecast.nc", "air"],
  mdv: ["radar.mdv", "DBZ"],
  datamap: ["datamap/radar.fitacf.bz2", "fitacf/bmnum"],
};

/** The workspace packages and dependencies in some chunks. The files of `dist` name the source of each part. */
function packagesIn(chunks) {
  const names = chunks
    .flatMap(({ inputs }) => inputs)
    .flatMap((file) => [
      ...readFileSync(join(ROOT, file), "utf8").matchAll(/^\/\/ (?:packages|\S*node_modules)\/([\w-]+)\//gm),
    ]);
  return [...new Set(names.map(([, name]) => name))].sort();
}

/** Runs main.js as a module, with web APIs but none of Node's, and lets it import only the files beside it. */
const BROWSER = `
import { readFileSync, writeFileSync } from "node:fs";
import { createContext, SourceTextModule } from "node:vm";
const [input, output] = process.argv.slice(1);
const context = createContext({ Blob, URL, TextDecoder, TextEncoder, AbortSignal, atob, btoa, crypto, console, performance, setTimeout });
const [modules, loaded] = [new Map(), []];
const find = (name) => {
  if (!modules.has(name))
    modules.set(name, new SourceTextModule(readFileSync(name, "utf8"), { context, importModuleDynamically: load }));
  return modules.get(name);
};
let turn = Promise.resolve();
async function load(name) {
  loaded.push(name);
  const module = find(name);
  await (turn = turn.then(() => module.status === "unlinked" && module.link(find)));
  await module.evaluate();
  return module;
}
const { read, write } = (await load("./main.js")).namespace;
const { values, file } = await read(new Blob([readFileSync(input)]));
const toRead = [...loaded];
writeFileSync(output, await write(file));
console.log(JSON.stringify({ values, toRead }));`;

test.for(Object.keys(FORMATS))(
  "sciconv/%s works alone in a browser bundle",
  async (format, { onTestFinished }) => {
    const [[opener, writer], [name, variable]] = [FORMATS[format], SAMPLES[format]];
    const chunks = await bundleAlone(`
    import { ${opener}, ${writer} } from "sciconv/${format}";
    import { MemorySink } from "sciconv/model";
    export async function read(blob) {
      const file = await ${opener}(blob);
      return { file, values: Array.from(await file.variable("${variable}").read(), String) };
    }
    export async function write(file) {
      const sink = new MemorySink();
      await ${writer}(file, sink);
      return sink.bytes();
    }`);
    const shared = ["codecs", "kernels", "model", "zod"];
    expect(packagesIn(chunks.filter(({ atFirst }) => atFirst))).toEqual([...shared, format].sort());
    const onDemand = format === "hdf5" ? ["fflate", "h5wasm", "zstddec"] : ["fflate"];
    expect(packagesIn(chunks)).toEqual([...shared, format, ...onDemand].sort());

    const path = scratch(onTestFinished);
    mkdirSync(path("page"));
    for (const chunk of chunks) writeFileSync(path(`page/${chunk.name}`), chunk.bytes);
    const flags = ["--experimental-vm-modules", "--no-warnings", "--input-type=module"];
    const { stdout, stderr } = run(process.execPath, [...flags, "-e", BROWSER, sample(name), path("copy")], {
      cwd: path("page"),
    });
    expect(stderr.slice(-2000)).toBe("");
    const { values, toRead } = JSON.parse(stdout);
    expect(toRead.filter((chunk) => chunk.includes("hdf5_hl"))).toEqual([]);
    for (const input of [sample(name), path("copy")]) {
      const file = await open(input);
      expect(Array.from(await file.variable(variable).read(), String)).toEqual(values);
      await file.close();
    }
  },
);

test.each(Object.keys(FORMATS))("reading with sciconv/%s leaves zod out", async (format) => {
  const hasZod = async (name) => {
    const chunks = await bundleAlone(`export { ${name} } from "sciconv/${format}";`);
    return chunks.some(({ bytes }) => Buffer.from(bytes).includes('"$ZodObject"'));
  };
  expect(await Promise.all(FORMATS[format].map(hasZod))).toEqual([false, true]);
});

test("a bundle that needs a Node built-in cannot be made", async () => {
  await expect(bundleAlone('export * from "./dist/node/fits.js";')).rejects.toThrow(
    'Could not resolve "node:',
  );
});
