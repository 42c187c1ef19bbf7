// Compiles the AssemblyScript into a module that holds the binary, so that any bundler can take it.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const OPTIONS = "-O3 --noAssert --enable simd --runtime stub --importMemory --outFile kernels.wasm".split(
  " ",
);

const { error } = await asc.main(["assembly/index.ts", ...OPTIONS], {
  stderr: process.stderr,
  writeFile(_name, binary) {
    writeFileSync("dist/binary.js", `export const BINARY = "${Buffer.from(binary).toString("base64")}";\n`);
  },
});
if (error) throw error;
