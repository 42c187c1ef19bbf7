// Node's inflating into a batch, which rests on fields that Node does not document.
import { deflateSync, gzipSync } from "node:zlib";
import { Batch } from "@sciconv/model/internal";
import { describe, expect, test } from "vitest";
import { gunzipAside, inflateBytes } from "../dist/platform/node.js";

const plain = Buffer.from(new Uint8Array(100_000).map((_, at) => Math.imul(at, at) >> 7));

describe.each([
  ["zlib", deflateSync(plain), inflateBytes],
  ["gzip", gzipSync(plain), gunzipAside],
])("a %s stream", (_name, coded, expand) => {
  test("lands in the batch, and leaves its neighbours alone even if it is too long", () => {
    const batch = new Batch();
    return batch.withKernels(async () => {
      const before = batch.allocate(plain.length).fill(7);
      const result = await expand(coded, plain.length, batch);
      expect([plain.equals(result), result.buffer === before.buffer]).toEqual([true, true]);
      const failing = expand(coded, plain.length / 2, batch);
      const after = batch.allocate(plain.length).fill(7);
      await expect(failing).rejects.toThrow(`${plain.length / 2}`);
      expect([before, after].map((bytes) => bytes.every((byte) => byte === 7))).toEqual([true, true]);
    });
  });

  test.each([
    ["cut short", coded.subarray(0, -5), plain.length],
    ["damaged", coded.with(-3, coded.at(-3) ^ 1), plain.length],
    ["a byte too long", coded, plain.length - 1],
    ["shorter than it may be", coded, plain.length + 9],
    ["followed by zeros", Buffer.concat([coded, Buffer.alloc(9)]), plain.length],
    ["there twice", Buffer.concat([coded, coded]), 2 * plain.length],
  ])("that is %s gives what it does without a batch", async (_fault, bytes, most) => {
    const outcome = (batch) =>
      expand(bytes, most, batch).then(
        (result) => Buffer.from(result).toString("base64"),
        (error) => error.message,
      );
    expect(await outcome(new Batch())).toBe(await outcome(undefined));
  });
});
