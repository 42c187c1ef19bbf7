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
