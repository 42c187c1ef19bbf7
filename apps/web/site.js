// Builds and serves the page. The workspace's packages must be built first.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

const root = fileURLToPath(new URL(".", import.meta.url));
const LICENCES = "THIRD-PARTY-LICENSES.txt";

/**
 * Vite empties only the default folder, so that nothing of the user's is removed.
 * @param {string} [folder]
 * @returns {Promise<string>} The folder.
 */
export async function buildSite(folder = join(root, "dist")) {
  await build({
    root,
    // Relative addresses let the site lie under any path.
    base: "./",
    logLevel: "error",
    assetsInclude: ["**/test-data/showcase/*"],
    worker: { format: "es" },
    build: {
      outDir: folder,
      emptyOutDir: folder === join(root, "dist"),
      // Its polyfill would fetch, which the page's policy forbids.
      modulePreload: false,
    },
  });
  copyFileSync(join(root, "../../dist", LICENCES), join(folder, LICENCES));
  return folder;
}

/**
 * @param {string} folder
 * @param {number} [port] Default: 4173, or the next that is free.
 * @returns {Promise<string | undefined>} The page's address.
 */
export async function serveSite(folder, port) {
  const server = await preview({
    root,
    logLevel: "error",
    build: { outDir: folder },
    preview: { host: "127.0.0.1", port, strictPort: port !== undefined },
  });
  return server.resolvedUrls?.local[0];
}
