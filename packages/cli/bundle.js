// Bundled, the command starts several times faster than as a hundred modules.
import { rmSync } from "node:fs";
import { build } from "esbuild";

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
  // The CommonJS dependencies call require().
  banner: {
    js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);',
  },
});
