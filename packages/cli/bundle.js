// Builds the command so that it starts quickly: see src/compiled.ts.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { READABLE_FILE, SCRIPT_FILE } from "./dist/compiled.js";

const FOLDER = "dist/bundle";
/** @type {import("esbuild").BuildOptions} */
const COMMON = { platform: "node", target: "node20", bundle: true };

/**
 * A library that is imported on first use gets a file of its own, which other commands never read.
 * @type {import("esbuild").Plugin}
 */
const separateLibraries = {
  name: "separate-libraries",
  setup({ onResolve, onLoad, resolve }) {
    onResolve({ filter: /^([@a-z]|#(sqlite|drawing)$)/ }, async ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import" || /^(@sciconv\/(?!plot\/png)|node:)/.test(path)) return undefined;
      const file = `${path.replace(/^\W/, "").replace(/\W/g, "-")}.mjs`;
      await build({
        ...COMMON,
        entryPoints: [(await resolve(path, { kind: "import-statement", resolveDir })).path],
        outfile: `${FOLDER}/${file}`,
        format: "esm",
        loader: { ".wasm": "binary", ".ttf": "binary" },
        // h5wasm holds its binary in a string, which escapes would lengthen by a megabyte.
        charset: "utf8",
        banner: {
          js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
        },
      });
      return { namespace: "library", path: file };
    });
    // A module with a `then` stands for whatever that resolves to.
    onLoad({ filter: /./, namespace: "library" }, ({ path }) => ({
      contents: `export function then(done, failed) { importLibrary("./${path}").then(done, failed); }`,
    }));
  },
};

/**
 * Node takes 4 ms to load what Commander needs only for commands that are other programs.
 * @type {import("esbuild").Plugin}
 */
const noSubprograms = {
  name: "no-subprograms",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      importer.includes("commander") ? { namespace: "nothing", path } : undefined,
    );
    onLoad({ filter: /./, namespace: "nothing" }, () => ({ contents: "" }));
  },
};

rmSync(FOLDER, { recursive: true, force: true });
for (const file of [READABLE_FILE, SCRIPT_FILE]) {
  await build({
    ...COMMON,
    entryPoints: ["dist/main.js"],
    outfile: `${FOLDER}/${file}`,
    minify: file === SCRIPT_FILE,
    format: "cjs",
    supported: { "dynamic-import": false },
    plugins: [separateLibraries, noSubprograms],
    banner: { js: '(function (require, importLibrary) { "use strict"; const module = {};' },
    footer: { js: "return module.exports; })" },
  });
}
await build({ ...COMMON, entryPoints: ["dist/sciconv.js"], outdir: FOLDER, format: "cjs" });
writeFileSync(`${FOLDER}/package.json`, '{ "type": "commonjs" }\n');

await build({ ...COMMON, entryPoints: ["dist/warm-up.js"], outdir: FOLDER, format: "cjs" });
execFileSync(process.execPath, [`${FOLDER}/warm-up.js`, "../../test-data"], {
  stdio: ["ignore", "ignore", "pipe"],
});
rmSync(`${FOLDER}/warm-up.js`);
