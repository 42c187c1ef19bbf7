import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { crc32 } from "../dist/index.js";

test("the CRC is zlib's, at any length and alignment, and in pieces", () => {
  const all = Uint8Array.from({ length: 300 }, (_, at) => at * 167 + (at >> 3));
  for (let start = 0; start < all.length; start += 7) {
    const bytes = all.subarray(start);
    const gzipped = gzipSync(bytes);
    const expected = gzipped.readUInt32LE(gzipped.length - 8);
    expect([crc32(bytes, 0), crc32(bytes.subarray(13), crc32(bytes.subarray(0, 13), 0))]).toEqual([
      expected,
      expected,
    ]);
  }
});
