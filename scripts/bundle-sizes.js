// Prints the tables of docs/browsers.md: gzipped sizes of each format, bundled alone. Run `npm run build` first.
import { gzipSync } from "node:zlib";
import { bundleAlone, FORMATS } from "./bundle-alone.js";

/** @typedef {import("./bundle-alone.js").Chunk} Chunk */

/** esbuild names a chunk after the module that is imported on demand. */
const ON_DEMAND = {
  "The HTTP client": /^open-/,
  "Deflate (fflate)": /^browser-/,
  "Zstandard (zstddec)": /^zstddec-/,
  h5wasm: /^hdf5_hl-/,
};

/** @type {(chunks: Chunk[]) => string} */
const size = (chunks) => {
  const bytes = chunks.reduce((sum, chunk) => sum + gzipSync(chunk.bytes, { level: 9 }).length, 0);
  return bytes === 0 ? "" : `${Math.round(bytes / 1000).toLocaleString("en")} kB`;
};

/** @type {(cells: string[]) => void} */
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

/** @type {(from: string, names: string[]) => Promise<Chunk[]>} */
const bundleOf = (from, names) => bundleAlone(`export { ${names.join(", ")} } from "${from}";`);

const heads = [
  "Import",
  "At first, to read",
  "To read and write",
  ...Object.keys(ON_DEMAND),
  "Other, on demand",
];
printRow(heads);
printRow(heads.map(() => "---"));
/** @type {[string, string[]][]} */
const imports = Object.entries(FORMATS).map(([name, functions]) => [`sciconv/${name}`, functions]);
imports.push(["sciconv", ["open", "convert"]]);
for (const [from, [read, write]] of imports) {
  const [reading, both] = [await bundleOf(from, [read]), await bundleOf(from, [read, write])];
  const later = both.filter(({ atFirst }) => !atFirst);
  const patterns = Object.values(ON_DEMAND);
  printRow([
    `\`${from}\``,
    ...[reading, both].map((chunks) => size(chunks.filter(({ atFirst }) => atFirst))),
    ...patterns.map((pattern) => size(later.filter(({ name }) => pattern.test(name)))),
    size(later.filter(({ name }) => !patterns.some((pattern) => pattern.test(name)))),
  ]);
}
