// Trees of inputs, and what a batch makes of them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { setTimeout } from "node:timers/promises";
import { CLI, sample, scratch } from "./tools.ts";

export const EVENTS = readFileSync(sample("events.fits"));

/** `events.fits` with the number in its last row, so that outputs cannot stand in for each other. */
export function numbered(number) {
  const bytes = Buffer.from(
    EVENTS.toString("latin1").replace(/(CHECKSUM|DATASUM )=/g, "COMMENT  "),
    "latin1",
  );
  bytes.writeDoubleBE(number, bytes.length - 2880 + 99 * 20);
  return bytes;
}

/** A scratch folder with these files in `in`. */
export function archive(after, files) {
  const path = scratch(after);
  mkdirSync(path("in"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(`in/${name}`)), { recursive: true });
    writeFileSync(path(`in/${name}`), content);
  }
  return path;
}

export function outputsIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath ?? entry.path, entry.name)))
    .filter((name) => !name.startsWith(".sciconv/"))
    .sort();
}

export const namesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);

export const readLog = (file) =>
  readFileSync(file, "utf8")
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** Each input's status, or its code if it has one. */
export const verdicts = (lines) =>
  Object.fromEntries(lines.map(({ input, status, code }) => [input, code ? `${status} ${code}` : status]));

export async function until(condition) {
  while (!(await condition())) await setTimeout(5);
}

/** Starts the command in a process group of its own, which does not outlive the test. */
export function startCommand(after, args, env = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { detached: true, env: { ...process.env, ...env } });
  const started = { said: "", signal: (name) => process.kill(-child.pid, name), child };
  child.stdout.resume();
  child.stderr.on("data", (text) => {
    started.said += text;
  });
  after(() => {
    try {
      started.signal("SIGKILL");
    } catch {}
  });
  return Object.assign(started, { ended: once(child, "close").then(([status, signal]) => status ?? signal) });
}

/**
 * Variables with which a worker process runs `code` when it is about to put an output whose name has "trap" in
 * place. `first()` is true once among all processes, and leaves the file `sprung`.
 */
export function trap(path, code) {
  writeFileSync(
    path("trap.cjs"),
    `const fs = require("node:fs");
    const first = () => { try { fs.writeFileSync(${JSON.stringify(path("sprung"))}, "", { flag: "wx" }); return true; } catch {} };
    const hang = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    const { linkSync } = fs;
    fs.linkSync = (from, to) => { if (/trap[^/]*$/.test(to)) { ${code} } linkSync(from, to); };`,
  );
  return { NODE_OPTIONS: `--require ${path("trap.cjs")} --max-old-space-size=96` };
}
