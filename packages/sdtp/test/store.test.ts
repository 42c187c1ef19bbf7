import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import {
  ask,
  checksumOf,
  contentsOf,
  makeSite,
  mockProvider,
  queueAt,
  start,
  until,
} from "../../../test/support/sdtp.ts";
import { sample } from "../../../test/support/tools.ts";
import { pull, stage, status } from "../dist/index.js";
import { withDatabase } from "../dist/store/database.js";
import { acquireLock } from "../dist/store/lock.js";

/** Kills the process in SQLite's Nth write or flush. A write is torn in half first. */
const KILLER = `
  const fs = require("node:fs");
  let left = Number(process.env.KILL_AT);
  for (const name of ["writeSync", "fsyncSync"]) {
    const real = fs[name];
    fs[name] = (fd, bytes, offset, length, position) => {
      const isLast = fd > 2 && --left === 0;
      const result = real(fd, bytes, offset, isLast ? length >> 1 : length, position);
      if (isLast) process.kill(process.pid, "SIGKILL");
      return result;
    };
  }`;

test("stage can be killed at any write, and leaves all of its files or none", async () => {
  const site = makeSite();
  const files = ["a", "b", "c"].map((name) => site.write(name));
  const nodeFlags = ["-r", site.write("killer.cjs", KILLER)];
  const outcomes = new Set();
  let queued = 0;
  // RUNS=100 tries every write.
  const step = process.env.RUNS ? 1 : 4;
  for (let [at, isKilled] = [2, true]; isKilled; at += step) {
    const env = { ...process.env, KILL_AT: String(at) };
    isKilled =
      (await start(["stage", "--config", site.config, ...files], { nodeFlags, env }).done).signal !== null;
    const added = (await status(site.config)).queues[0].files - queued;
    outcomes.add(`${isKilled ? "killed" : "done"} ${added}`);
    queued += added;
  }
  expect([...outcomes]).toEqual(["killed 0", "killed 3", "done 3"]);
  const check = (store) => store.transaction((db) => db.get("PRAGMA integrity_check"));
  expect(await withDatabase(site.path("state"), check)).toEqual({ integrity_check: "ok" });
  const { url } = await site.serve();
  expect(await pull(url, { ...site.alice, out: site.path("out"), once: true, parallel: 1 })).toMatchObject({
    received: queued,
    setAside: [],
  });
  for (let fileid = 1; fileid <= queued; fileid++)
    expect((await ask(site.bob, "GET", `${url}/files/${fileid}`)).text).toBe(
      `content of ${"abc"[(fileid - 1) % 3]}`,
    );
});

test("one holder has the lock at a time, also in a folder too deep for a socket's address", async () => {
  const folder = makeSite().path("deep/".repeat(30));
  mkdirSync(folder, { recursive: true });
  const events = [];
  const contend = async () => {
    for (let round = 0; round < 10; round++) {
      const lock = await acquireLock(folder);
      events.push("in");
      await new Promise((resolve) => setTimeout(resolve, 1));
      events.push("out");
      await lock.release();
    }
  };
  await Promise.all(Array.from({ length: 6 }, contend));
  expect([events.join(""), readdirSync(folder)]).toEqual(["inout".repeat(60), []]);
});

test("several processes stage at once while the provider is kept busy", async () => {
  const site = makeSite();
  const { url } = await site.serve();
  const runs = Promise.all(
    [..."abcd"].map((name) => start(["stage", "--config", site.config, site.write(name)]).done),
  );
  let isDone = false;
  runs.finally(() => (isDone = true));
  await until(async () => (await queueAt(site.alice, url)) && isDone);
  const entries = await queueAt(site.alice, url);
  expect(entries.map(({ fileid }) => fileid)).toEqual([1, 2, 3, 4]);
  expect((await runs).map(({ stdout }) => stdout).sort()).toEqual(
    entries.map(({ fileid, name }) => `${fileid} ${name} for alice, bob\n`),
  );
});

test("a database that is lost, damaged or from a later release is refused, not replaced", async () => {
  const site = makeSite();
  await site.stage(["a"]);
  await withDatabase(site.path("state"), (store) =>
    store.transaction((db) => db.exec("PRAGMA user_version = 99")),
  );
  await expect(site.serve()).rejects.toThrow("queues.sqlite: a later release wrote it (version 99)");
  site.write("state/queues.sqlite", "");
  await expect(site.stage(["b"])).rejects.toThrow("not the database of an SDTP provider");
  site.write("state/queues.sqlite", "x".repeat(5000));
  await expect(site.stage(["b"])).rejects.toThrow(
    "queues.sqlite: cannot use the queues: file is not a database",
  );
  rmSync(site.path("state/queues.sqlite"));
  await expect(site.stage(["b"])).rejects.toThrow("it is missing, though the folder has been in use");
  expect(readFileSync(site.path("state/files/1/0"), "utf8")).toBe("content of a");
});

test("the state that version 1 stored opens whole", async () => {
  const site = makeSite();
  cpSync(sample("sdtp-v1/state"), site.path("state"), { recursive: true });
  const { url } = await site.serve();
  const common = {
    size: 3,
    expires: expect.stringMatching(/^21\d\d-/),
    tags: { stream: "prod", Version: "061" },
  };
  const group = (i) => ({ Format: "text", group: { groupid: expect.any(String), i, n: 2 } });
  expect(await queueAt(site.alice, url, "?Version=061")).toEqual([
    { fileid: 1, name: "one.txt", checksum: checksumOf("one"), ...common, extra: group(1) },
    { fileid: 2, name: "twö.txt", checksum: checksumOf("two"), ...common, extra: group(2) },
  ]);
  expect(await queueAt(site.bob, url)).toMatchObject([{ fileid: 2, checksum: checksumOf("two", "md5") }]);
  expect((await ask(site.bob, "GET", `${url}/files/2`)).text).toBe("two");
  expect((await status(site.config)).registrations).toMatchObject([
    { dn: "CN=bob,O=Archive", subscriber: "bob" },
  ]);
  expect(await stage(site.config, [site.write("next")])).toMatchObject([{ fileid: 4 }]);
});

test("the mark that version 1 left for a whole group is honoured", async () => {
  const site = makeSite();
  const { url } = await mockProvider(site, [{ name: "b", extra: { group: { groupid: "g", i: 2, n: 2 } } }]);
  const [subscription, group] = [`["${url}",[["stream","prod"]]]`, "g"].map((text) =>
    checksumOf(text).slice(7, 31),
  );
  site.write(`out/.sciconv-sdtp1-${subscription}-group-${group}`, "");
  await pull(url, { ...site.alice, out: site.path("out"), tags: { stream: "prod" }, once: true });
  expect(contentsOf(site.path("out"))).toEqual({ b: "content of b" });
});
