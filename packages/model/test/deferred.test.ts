import { setImmediate } from "node:timers/promises";
import { Batch, briefly, deferredBlock } from "@sciconv/model/internal";
import { expect, test } from "vitest";

const blockOf = (value, length, batch) => deferredBlock(length, "big", batch, (room) => room.fill(value));

test("a deferred block is made once, and only when it is looked at", () => {
  let times = 0;
  const block = deferredBlock(3, "big", new Batch(), (room) => room.fill(++times));
  expect([block.runBytes, times]).toEqual([3, 0]);
  expect([...block.bytes, ...block.bytes]).toEqual([1, 1, 1, 1, 1, 1]);
});

test("deferred blocks share a few rooms, and none is overwritten while it is in use", async () => {
  const [batch, rooms] = [new Batch(), new Set()];
  const lengths = Array.from({ length: 40 }, (_, value) => (value === 20 ? 900 : 100 - value));
  const seen = [];
  const useSlowly =
    (value) =>
    async ({ bytes }) => {
      rooms.add(bytes.buffer);
      for (let turn = 0; turn <= value % 3; turn++) await setImmediate();
      seen[value] = [...bytes];
    };
  await Promise.all(
    lengths.map((length, value) => briefly(blockOf(value, length, batch), batch, useSlowly(value))),
  );
  expect(seen).toEqual(lengths.map((length, value) => Array(length).fill(value)));
  expect(rooms.size).toBeLessThan(10);
});

test("after a failure, those that wait for its room fail too", async () => {
  const batch = new Batch();
  const fail = () => Promise.reject(new Error("disk full"));
  const all = await Promise.allSettled(
    Array.from({ length: 9 }, () => briefly(blockOf(0, 1, batch), batch, fail)),
  );
  expect(all.map(({ reason }) => reason.message)).toEqual(Array(9).fill("disk full"));
});
