import { deflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as browser from "../src/platform/browser.ts";
import * as node from "../src/platform/node.ts";

const sample = (length) => Buffer.from(Array.from({ length }, (_, index) => 255 - ((index * index) % 13)));

describe.each([
  ["Node", node],
  ["browsers", browser],
])("inflating in %s", (_name, platform) => {
  const inflate = async (bytes, maxLength) => platform.inflateBytes(bytes, maxLength);

  describe.each([1, 100, 300_000])("%i bytes", (length) => {
    const data = sample(length);

    test.each([0, 1, 9])("reads level %i, with or without room to spare", async (level) => {
      for (const room of [length, 2 * length + 50])
        expect(data.equals(await inflate(deflateSync(data, { level }), room))).toBe(true);
    });

    test("refuses more than there is room for", async () => {
      for (const level of [0, 6])
        await expect(inflate(deflateSync(sample(length + 1), { level }), length)).rejects.toThrow(
          /more than/,
        );
    });

    test("refuses a changed byte and a cut stream", async () => {
      const packed = deflateSync(data, { level: 0 });
      for (const end of [0, 2, -1, -5])
        await expect(inflate(packed.subarray(0, end), length)).rejects.toThrow();
      packed[7] ^= 1;
      await expect(inflate(packed, length)).rejects.toThrow(/incorrect data check/);
    });
  });

  test("has room for the best compression", async () => {
    const zeros = Buffer.alloc(1 << 24);
    expect(zeros.equals(await inflate(deflateSync(zeros, { level: 9 }), zeros.length))).toBe(true);
  });
});
