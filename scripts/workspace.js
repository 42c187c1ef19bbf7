// Installs and builds the workspace with nothing but Node and npm. It imports no package, since none may exist yet.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a Node script and exits with its status.
 * @param {string[]} args
 * @param {string} cwd
 * @returns {never}
 */
export function handOver(args, cwd) {
  process.exit(spawnSync(process.execPath, args, { cwd, stdio: "inherit" }).status ?? 1);
}

/**
 * Runs the pinned pnpm. Its output is shown only on failure: stdout may be carrying converted data.
 * @param {string[]} args
 * @returns {void}
 */
function pnpm(args) {
  const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  // An outer `npm install -g` or `npm pack --dry-run` must not steer the inner npx.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix|dry_run)$/i.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    CI: "true",
    TURBO_TELEMETRY_DISABLED: "1",
    TURBO_NO_UPDATE_NOTIFIER: "1",
  };
  const done = spawnSync("npx", ["--yes", packageManager, ...args], {
    cwd: root,
    env,
    encoding: "utf8",
    shell: process.platform === "win32",
  });
  if (done.status === 0) return;
  process.stderr.write(`${done.stdout ?? ""}${done.stderr ?? ""}${done.error?.message ?? ""}\n`);
  process.stderr.write(`sciconv: "pnpm ${args.join(" ")}" failed\n`);
  process.exit(1);
}

/**
 * @param {string} path A file or folder, relative to the root.
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .filter((name) => !["node_modules", "dist", "test", ".turbo"].includes(name))
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * Runs `action` unless it has already run on these inputs.
 * @param {string} stamp File that records the inputs of the last run.
 * @param {string[]} inputs
 * @param {() => void} action
 * @returns {void}
 */
function unlessCurrent(stamp, inputs, action) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesUnder)) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest("hex");
  const path = join(root, stamp);
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  action();
  writeFileSync(path, digest);
}

/** @returns {void} */
export function setUp() {
  unlessCurrent("node_modules/.sciconv-installed", ["pnpm-lock.yaml"], () => {
    process.stderr.write("sciconv: installing dependencies (first run only)...\n");
    pnpm(["install", "--frozen-lockfile", "--prod=false"]);
  });
  const sources = ["packages", "scripts", "package.json", "pnpm-lock.yaml", "tsconfig.base.json"];
  unlessCurrent("dist/.sciconv-built", sources, () => {
    process.stderr.write("sciconv: building...\n");
    pnpm(["exec", "turbo", "run", "build"]);
    pnpm(["exec", "node", "scripts/assemble.js"]);
  });
}
