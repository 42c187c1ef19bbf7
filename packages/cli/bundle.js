// Bundled, the command starts several times faster than as a hundred modules.
import { rmSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "esbuild";

/**
 * Node takes longer to link files than to parse them. esbuild puts modules in one file if the same entry points
 * reach them, so the start-up code stays together if each module that we load later imports all of it.
 * @type {import("esbuild").Plugin}
 */
const oneStartUpFile = {
  name: "one-start-up-file",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^(@sciconv\/|\.|#)/ }, ({ kind, path, resolveDir }) => {
      if (kind !== "dynamic-import") return undefined;
      // The output is named after this, and a "#" would end its URL.
      const name = `${relative("..", resolveDir)}/${path.replace("#", "")}`;
      return { namespace: "later", path: name, pluginData: { path, resolveDir } };
    });
    onLoad({ filter: /./, namespace: "later" }, ({ pluginData: { path, resolveDir } }) => ({
      contents: `import ${JSON.stringify(resolve("dist/program.js"))}; export * from ${JSON.stringify(path)};`,
      resolveDir,
    }));
  },
};

rmSync("dist/bundle", { recursive: true, force: true });
await build({
  entryPoints: ["dist/sciconv.js"],
  outdir: "dist/bundle",
  platform: "node",
  format: "esm",
  target: "node20",
  bundle: true,
  splitting: true,
  // h5wasm holds its binary in a string, which escapes would lengthen by a megabyte.
  charset: "utf8",
  plugins: [oneStartUpFile],
  // The CommonJS dependencies call require().
  banner: {
    js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
  },
});
