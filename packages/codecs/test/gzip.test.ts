import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { counting } from "../../../test/support/files.ts";
import * as browser from "../src/platform/browser.ts";
import * as node from "../src/platform/node.ts";

const data = Buffer.from(Array.from({ length: 400_000 }, (_, index) => (index * index) % 251));
const collect = async (chunks) => {
  const parts = [];
  for await (const chunk of chunks) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
};

describe.each([
  ["Node", node],
  ["browsers", browser],
])("gzip in %s", (_name, { gunzip, gzip }) => {
  test("reads joined members", async () => {
    const joined = Buffer.concat([gzipSync(data), gzipSync("and"), gzipSync(data)]);
    expect(
      (await collect(gunzip(counting(joined)))).equals(Buffer.concat([data, Buffer.from("and"), data])),
    ).toBe(true);
  });

  test("passes over zeros at the end, whichever member they follow", async () => {
    for (const members of [[data], ["some"], [""], ["some", ""], ["", "some"]]) {
      for (const zeros of [0, 1, 3, 4, 9, 10, 70_000]) {
        const padded = Buffer.concat([...members.map((member) => gzipSync(member)), Buffer.alloc(zeros)]);
        const plain = Buffer.concat(members.map((member) => Buffer.from(member)));
        expect((await collect(gunzip(counting(padded)))).equals(plain)).toBe(true);
      }
    }
  });

  test("refuses a last member that is cut anywhere", async () => {
    const member = gzipSync("some");
    for (let length = 2; length < member.length; length++) {
      const cut = Buffer.concat([member, member.subarray(0, length)]);
      await expect(collect(gunzip(counting(cut)))).rejects.toThrow();
    }
  });

  test("writes what zlib reads, without a time stamp", async () => {
    const packed = await collect(gzip(counting(data)));
    expect(gunzipSync(packed).equals(data)).toBe(true);
    expect(packed.readUInt32LE(4)).toBe(0);
  });

  test("refuses a changed byte and a cut stream", async () => {
    const packed = gzipSync(data, { level: 0 });
    await expect(collect(gunzip(counting(packed.subarray(0, -9))))).rejects.toThrow();
    packed[1000] ^= 1;
    await expect(collect(gunzip(counting(packed)))).rejects.toThrow(/incorrect data check/);
  });
});
