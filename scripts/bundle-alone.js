// Bundles one import of the published package for browsers, as an application would.
import { join, posix } from "node:path";
import { build } from "esbuild";
import { root } from "./workspace.js";

/** Each format's subpath, and the functions that read and write it. */
export const FORMATS = {
  fits: ["openFits", "writeFits"],
  "netcdf-classic": ["openNetcdf", "writeNetcdf"],
  hdf5: ["openHdf5", "writeHdf5"],
  mdv: ["openMdv", "writeMdv"],
  datamap: ["openDatamap", "writeDatamap"],
};

/**
 * @typedef {object} Chunk
 * @property {string} name The entry is `main.js`.
 * @property {Uint8Array} bytes
 * @property {boolean} atFirst Whether the page loads it at once, and not on demand.
 * @property {string[]} inputs The files of `dist` that it has code from.
 */

/**
 * Fails if anything imports a Node built-in, since nothing is marked as external.
 * @param {string} program A module that imports `sciconv`.
 * @returns {Promise<Chunk[]>}
 */
export async function bundleAlone(program) {
  const { outputFiles, metafile } = await build({
    // Within the repository, `sciconv` resolves through the `exports` of its own package.json.
    stdin: { contents: program, resolveDir: root },
    absWorkingDir: root,
    outdir: "bundle",
    entryNames: "main",
    platform: "browser",
    format: "esm",
    bundle: true,
    splitting: true,
    minify: true,
    charset: "utf8",
    write: false,
    metafile: true,
    logLevel: "silent",
  });
  const first = new Set(["bundle/main.js"]);
  for (const name of first)
    for (const { path, kind } of metafile.outputs[name].imports)
      if (kind === "import-statement") first.add(path);
  return Object.entries(metafile.outputs).map(([name, { inputs }]) => ({
    name: posix.basename(name),
    bytes: outputFiles.filter(({ path }) => path === join(root, name))[0].contents,
    atFirst: first.has(name),
    inputs: Object.keys(inputs).filter(
      (input) => input.startsWith("dist/") && inputs[input].bytesInOutput > 0,
    ),
  }));
}
