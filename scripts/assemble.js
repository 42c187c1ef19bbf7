// Builds the published `dist` from the built packages: bundles, declarations and the bin.
import {
  chmodSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, posix } from "node:path";
import { build } from "esbuild";
import { root } from "./workspace.js";

const PUBLISHED = ["convert", "model", "fits", "netcdf-classic", "hdf5", "mdv", "datamap", "wcs"];
const NODE_ONLY = ["sdtp", "batch", "queue"];
const dist = join(root, "dist");

/**
 * The library loads the command's copy of BullMQ, which is large and needs a `require`.
 * @type {import("esbuild").Plugin}
 */
const commandsBullMq = {
  name: "commands-bullmq",
  setup({ onResolve }) {
    onResolve({ filter: /^bullmq$/ }, () => ({ path: "../bin/bullmq.mjs", external: true }));
  },
};

/**
 * One pass over all entries, so that they share chunks and `instanceof` holds across subpaths.
 * @param {"node" | "browser"} platform
 * @returns {Promise<void>}
 */
async function bundleLibrary(platform) {
  const names = platform === "node" ? [...PUBLISHED, ...NODE_ONLY] : PUBLISHED;
  await build({
    entryPoints: {
      ...Object.fromEntries(names.map((name) => [name, `packages/${name}/dist/index.js`])),
      ...(platform === "node" && { "batch-worker": "packages/batch/dist/run/batch-worker.js" }),
    },
    plugins: [commandsBullMq],
    absWorkingDir: root,
    outdir: join(dist, platform),
    platform,
    format: "esm",
    target: "es2023",
    bundle: true,
    splitting: true,
    // h5wasm holds its binary in a string, which escapes would lengthen by a megabyte.
    charset: "utf8",
  });
}

/**
 * Copies a package's declarations, pointing workspace imports at their copies.
 * @param {string} name
 * @returns {void}
 */
function copyDeclarations(name) {
  const from = join(root, "packages", name, "dist");
  for (const file of readdirSync(from, { recursive: true, encoding: "utf8" })) {
    if (!file.endsWith(".d.ts")) continue;
    const folder = posix.join(name, dirname(file).replaceAll("\\", "/"));
    const text = readFileSync(join(from, file), "utf8")
      .replace(/"@sciconv\/([\w-]+)(?:\/(\w+))?"/g, (_match, target, entry = "index") => {
        return `"${posix.relative(folder, `${target}/${entry}.js`)}"`;
      })
      .replace(/("\.[^"]*)\.ts"/g, '$1.js"');
    mkdirSync(join(dist, "types", folder), { recursive: true });
    writeFileSync(join(dist, "types", name, file), text);
  }
}

/**
 * The bundles hold third-party code, whose licences ask to travel with it.
 * @returns {void}
 */
function collectLicences() {
  /** @type {Map<string, string>} */
  const licences = new Map();
  /** @type {(folder: string, modules: string) => void} */
  const addDependencies = (folder, modules) => {
    const { dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    for (const dependency of Object.keys(dependencies).filter((key) => !key.startsWith("@sciconv/"))) {
      const installed = realpathSync(join(modules, dependency));
      const file = readdirSync(installed).find((entry) => /^licen[cs]e/i.test(entry));
      const { license, version, repository } = JSON.parse(
        readFileSync(join(installed, "package.json"), "utf8"),
      );
      const notice = `Version ${version}, under ${license}. Its source and licence are at ${repository?.url ?? repository}.\n`;
      licences.set(dependency, file ? readFileSync(join(installed, file), "utf8") : notice);
      // pnpm puts a package's own dependencies beside it.
      addDependencies(installed, installed.slice(0, -dependency.length));
    }
  };
  for (const name of readdirSync(join(root, "packages")))
    addDependencies(join(root, "packages", name), join(root, "packages", name, "node_modules"));
  const text = [...licences].map(([name, licence]) => `# ${name}\n\n${licence}`).join("\n\n");
  writeFileSync(join(dist, "THIRD-PARTY-LICENSES.txt"), text);
}

rmSync(dist, { recursive: true, force: true });
await Promise.all([bundleLibrary("node"), bundleLibrary("browser")]);
[...PUBLISHED, ...NODE_ONLY].forEach(copyDeclarations);
cpSync(join(root, "packages/cli/dist/bundle"), join(dist, "bin"), { recursive: true });
chmodSync(join(dist, "bin/sciconv.js"), 0o755);
collectLicences();
