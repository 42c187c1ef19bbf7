// Writes #sqlite: node-sqlite3-wasm with its binary inside. The library looks for that beside its own file,
// where no bundler, ours or a user's, would put it.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";

const script = createRequire(import.meta.url).resolve("node-sqlite3-wasm");
const binary = readFileSync(script.replace(/\.js$/, ".wasm"), "base64");

writeFileSync(
  "dist/sqlite.js",
  `import { createRequire as requireFrom } from "node:module";
function load(require, module, __dirname, Module) {
${readFileSync(script, "utf8")}
return Module;
}
export const { Database } = load(requireFrom(process.execPath), {}, "", { wasmBinary: Buffer.from("${binary}", "base64") });
`,
);
