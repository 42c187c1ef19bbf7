// Installs the project as users do, outside the checkout. It needs the npm registry, so only .ci/run runs it.

import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { checkExamples } from "./support/examples.ts";
import { FULL, ROOT, run, sample, scratch } from "./support/tools.ts";

const CONSUMER = `import { buildDataset, convert, MemorySink, SciconvError, type Variable } from "sciconv";
import { batch } from "sciconv/batch";
import { openFits } from "sciconv/fits";
import { openNetcdf } from "sciconv/netcdf-classic";
import { decode } from "sciconv/model";
import { stage } from "sciconv/sdtp";

const file = await openFits(${JSON.stringify(sample("events.fits.gz"))});
const time: Variable = file.variable("EVENTS/TIME");
// @ts-expect-error The types are real, so a misspelt option is caught.
const misspelt = () => time.read({ begin: [0] });
const sink = new MemorySink();
await convert(buildDataset({ variables: { v: [1] } }), sink, { to: "cdf1" });
const error: unknown = await openFits(sink.bytes()).catch((caught) => caught);
console.log(String(decode(time, await time.read({ count: [2] }))), (await openNetcdf(sink.bytes())).format, error instanceof SciconvError);
await file.close();
const { converted } = await batch(${JSON.stringify(sample("batch-v1/in"))}, "by-library", { to: "hdf5" });
if (converted !== 1) throw new Error("the batch failed");
console.log((await stage("provider.json", ["out.nc"]))[0].fileid);
`;

describe.skipIf(!FULL)("installing", () => {
  const path = scratch(afterAll);
  // A user's shell has none of the variables that npm set for this run, nor our tools on its PATH.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cafile|proxy|https_proxy))|INIT_CWD$)/.test(name),
    ),
  );
  env.PATH = process.env.PATH.split(":")
    .filter((folder) => !folder.includes("node_modules"))
    .join(":");
  env.NODE_EXTRA_CA_CERTS = process.env.REGISTRY_CA_CERTS;
  // .ci/run has just compiled the packages from nothing, so each install takes them from that cache to save minutes.
  env.TURBO_CACHE_DIR = join(ROOT, ".turbo/cache");

  let closedPort = 0;
  beforeAll(async () => {
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    closedPort = probe.address().port;
    probe.close();
  });

  function shell(cwd, command, ...args) {
    mkdirSync(cwd, { recursive: true });
    const done = run(command, args, { cwd, env });
    expect(done.status, `${command} ${args.join(" ")}\n${done.stdout}${done.stderr}`).toBe(0);
    return done;
  }

  function checkBin(bin, folder) {
    shell(folder, bin, "convert", sample("events.fits"), "out.nc");
    expect(readFileSync(join(folder, "out.nc"), "latin1").slice(0, 4)).toBe("CDF\x02");
    // Worker processes, and the libraries that are files of their own.
    const batch = ["batch", sample("batch-v1/in"), "tree", "--to", "cdf5", "--include", "*.fits"];
    expect(shell(folder, bin, ...batch).stderr).toContain("1 converted");
    const queued = run(bin, [...batch, "--queue", `redis://127.0.0.1:${closedPort}`], { cwd: folder, env });
    expect(queued.stderr).toContain("ECONNREFUSED");
    // SDTP's store is a file of its own, with WebAssembly in it.
    const provider = {
      cert: "c",
      key: "k",
      ca: "a",
      state: "state",
      subscribers: [{ name: "s", dn: "CN=s" }],
    };
    writeFileSync(join(folder, "provider.json"), JSON.stringify(provider));
    expect(shell(folder, bin, "sdtp", "stage", "--config", "provider.json", "out.nc").stdout).toBe(
      "1 out.nc for s\n",
    );
  }

  function checkLocalInstall(folder, what) {
    mkdirSync(folder);
    writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
    shell(folder, "npm", "install", "--no-audit", what);
    const bin = join(folder, "node_modules/.bin/sciconv");
    checkBin(bin, folder);
    checkExamples("README.md", folder, bin);
    writeFileSync(join(folder, "use.ts"), CONSUMER);
    shell(
      folder,
      join(ROOT, "node_modules/.bin/tsc"),
      "use.ts",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "--skipLibCheck",
      "false",
    );
    expect(shell(folder, process.execPath, "use.js").stdout).toBe("1000,1000.25 cdf1 true\n2\n");
  }

  function checkGlobalInstall(prefix, what) {
    shell(prefix, "npm", "install", "--no-audit", "-g", "--prefix", prefix, what);
    checkBin(join(prefix, "bin/sciconv"), prefix);
    checkExamples("README.md", prefix, join(prefix, "bin/sciconv"), ["console"]);
  }

  beforeAll(() => {
    // A repository of the files as they are now, committed or not.
    const files = shell(
      ROOT,
      "git",
      "ls-files",
      "-z",
      "--cached",
      "--others",
      "--exclude-standard",
    ).stdout.split("\0");
    for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
      mkdirSync(dirname(path(`origin/${file}`)), { recursive: true });
      cpSync(join(ROOT, file), path(`origin/${file}`));
    }
    shell(path("origin"), "git", "init", "-q");
    shell(path("origin"), "git", "add", ".");
    shell(
      path("origin"),
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.org",
      "commit",
      "-qm",
      "snapshot",
    );
  });

  test("a fresh clone converts with npm start, sets itself up only once, and packs a tarball that installs", () => {
    shell(path(), "git", "clone", "-q", "origin", "clone");
    const start = (output) =>
      shell(path("clone"), "npm", "start", "--", "convert", "test-data/events.fits", output);
    expect(start("out.nc").stderr).toMatch(/installing.*building/s);
    expect(start("back.nc").stderr).toBe("");
    expect(existsSync(path("clone/out.nc"))).toBe(true);
    expect(shell(path("clone"), "git", "status", "--porcelain").stdout).toBe("");
    const tarball = path(`clone/${shell(path("clone"), "npm", "pack", "--silent").stdout.trim()}`);
    checkLocalInstall(path("from-tarball"), tarball);
    checkGlobalInstall(path("global-from-tarball"), tarball);
  });

  test("from a git URL", () => checkLocalInstall(path("from-git"), `git+file://${path("origin")}`));

  test("from a git URL, globally", () =>
    checkGlobalInstall(path("global-from-git"), `git+file://${path("origin")}`));
});
