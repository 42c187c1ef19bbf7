import { appendFileSync, existsSync, mkdirSync, readdirSync, renameSync, utimesSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { ask, makeSite, namesAt, queueAt, UUID, until } from "../../../test/support/sdtp.ts";
import { stage, status } from "../dist/index.js";
import { loadSettings } from "../dist/provider/config.js";
import { Housekeeper } from "../dist/provider/housekeeping.js";
import { takeIn, toSource } from "../dist/provider/intake.js";
import { OutgoingWatcher } from "../dist/provider/outgoing.js";
import { withDatabase } from "../dist/store/database.js";

afterEach(() => vi.useRealTimers());

test("a folder is staged in order of name, here as a group", async () => {
  const site = makeSite();
  for (const name of ["b", "a", ".hidden"]) site.write(`granule/${name}`);
  await stage(site.config, [site.path("granule")], { group: true, extra: { Format: "text" } });
  const entries = await queueAt(site.alice, (await site.serve()).url);
  const { groupid } = entries[0].extra.group;
  expect(groupid).toMatch(UUID);
  expect(entries.map(({ name, extra }) => [name, extra])).toEqual([
    ["a", { Format: "text", group: { groupid, i: 1, n: 2 } }],
    ["b", { Format: "text", group: { groupid, i: 2, n: 2 } }],
  ]);
});

test("if one file cannot be staged, none is", async () => {
  const site = makeSite();
  const good = site.write("good");
  await expect(stage(site.config, [good, site.path("absent")])).rejects.toThrow("absent: cannot open");
  await expect(stage(site.config, [good, site.write("a\nb")])).rejects.toThrow("its name cannot be sent");
  const sources = [await toSource(good), await toSource(site.write("growing"))];
  appendFileSync(site.path("growing"), "more");
  const { state, subscribers: recipients } = await loadSettings(site.config);
  await expect(
    withDatabase(state, (store) => takeIn(store, { sources, recipients, tags: {}, firstFileId: 1 })),
  ).rejects.toThrow("growing: it changed while it was being staged");
  expect((await status(site.config)).queues.map(({ files }) => files)).toEqual([0, 0]);
  expect([readdirSync(`${state}/files`), readdirSync(`${state}/incoming`)]).toEqual([[], []]);
});

test("a watched folder is staged once, across a restart, and again when a file changes", async () => {
  const site = makeSite({
    outgoing: [{ folder: "outgoing", tags: { to: "alice" }, subscribers: ["alice"], settleSeconds: 0 }],
  });
  const put = (name, content) => renameSync(site.write("draft", content), site.path(`outgoing/${name}`));
  utimesSync(site.write("outgoing/a.pdr"), 2000, 2000);
  utimesSync(site.write("outgoing/z.dat"), 1000, 1000);
  for (const name of [".hidden", "upload.part", "bad\nname"]) site.write(`outgoing/${name}`);
  mkdirSync(site.path("outgoing/folder"));
  let provider = await site.serve();
  await until(async () => (await namesAt(site.alice, provider.url)).length === 2);
  expect(await namesAt(site.alice, provider.url, "?to=alice")).toEqual(["z.dat", "a.pdr"]);
  expect(site.log.filter(({ level }) => level === "warning")).toHaveLength(2);
  await ask(site.alice, "DELETE", `${provider.url}/files/1-2`);
  await provider.close();

  provider = await site.serve();
  put("a.pdr", "corrected");
  await until(async () => (await namesAt(site.alice, provider.url)).length > 0);
  expect(await queueAt(site.alice, provider.url)).toMatchObject([{ fileid: 3, name: "a.pdr", size: 9 }]);
  expect([await namesAt(site.bob, provider.url), existsSync(site.path("outgoing/z.dat"))]).toEqual([
    [],
    true,
  ]);
});

test("a watched file is staged when it has settled, and removed only when all have acknowledged it", async () => {
  const site = makeSite({ outgoing: [{ folder: "outgoing", removeDelivered: true }] });
  const { state, outgoing } = await loadSettings(site.config);
  vi.useFakeTimers({ toFake: ["performance", "Date"] });
  await withDatabase(state, async (store) => {
    const watcher = new OutgoingWatcher(outgoing[0], store, 1, () => {});
    const look = async (seconds) => {
      vi.advanceTimersByTime(seconds * 1000);
      await watcher.look(new AbortController().signal);
      return (await status(site.config)).queues[0].files;
    };
    const acknowledge = (who) =>
      store.transaction((db) => db.run("DELETE FROM queue WHERE fileid = 1 AND subscriber = ?", who));
    site.write("outgoing/slow");
    expect([await look(0), await look(4)]).toEqual([0, 0]);
    appendFileSync(site.path("outgoing/slow"), "more");
    site.write("outgoing/unwanted");
    expect([await look(4), await look(4), await look(1), await look(9)]).toEqual([0, 0, 2, 2]);

    await acknowledge("alice");
    await look(1);
    expect(readdirSync(site.path("outgoing"))).toEqual(["slow", "unwanted"]);
    await acknowledge("bob");
    vi.setSystemTime(Date.now() + 200 * 86_400_000);
    await new Housekeeper(store, () => {}).tidy();
    expect([await look(1), await look(9), readdirSync(site.path("outgoing"))]).toEqual([0, 0, ["unwanted"]]);
  });
});
