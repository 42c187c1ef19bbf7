// npm runs this when it packs the project or installs it from a git URL.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join, sep } from "node:path";
import { root, setUp } from "./workspace.js";

/**
 * `npm install -g <git url>` links the package's slot to a temporary clone, unpacks through the link and
 * then deletes the clone. An empty folder in the link's place lets the files survive.
 * @returns {void}
 */
function replaceLinkToTemporaryClone() {
  const prefix = process.env.npm_config_global_prefix;
  const clone = realpathSync(root);
  if (!prefix || !clone.includes(`${sep}git-clone`)) return;
  const slot = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "sciconv");
  if (!lstatSync(slot, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  try {
    if (realpathSync(slot) !== clone) return;
  } catch {
    return; // A dangling link is some other install's.
  }
  unlinkSync(slot);
  mkdirSync(slot);
}

// pnpm runs `prepare` too, in the middle of the install that setUp() starts.
if (process.env.npm_execpath?.endsWith("npm-cli.js")) {
  setUp();
  replaceLinkToTemporaryClone();
}
