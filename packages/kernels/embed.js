// Puts the compiled kernels into a module, so that any bundler can take them.
import { readFileSync, writeFileSync } from "node:fs";

writeFileSync("dist/binary.js", `export const BINARY = "${readFileSync("dist/kernels.wasm", "base64")}";\n`);
