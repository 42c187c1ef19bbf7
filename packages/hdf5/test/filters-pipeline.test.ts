import { deflateSync } from "node:zlib";
import { UsageError } from "@sciconv/model";
import { describe, expect, test } from "vitest";
import { BadChunk, missingFilter, registerFilter, unfilter } from "../src/filters/pipeline.ts";

const stage = (id, parameters = [], name = "") => ({ id, name, parameters });
const DEFLATE = stage(1, [6]);

describe("unfilter", () => {
  test("leaves out the stages in the mask, known or not", async () => {
    const pipeline = [stage(2, [2]), stage(32013), DEFLATE];
    const stored = Uint8Array.of(1, 3, 2, 4, 5);
    expect([...(await unfilter(stored, pipeline, 0b110, 5))]).toEqual([1, 2, 3, 4, 5]);
    expect([...(await unfilter(deflateSync(stored), pipeline, 0b011, 5))]).toEqual([1, 3, 2, 4, 5]);
    expect(await unfilter(stored, pipeline, 0xffffffff, 5)).toBe(stored);
    await expect(unfilter(stored, pipeline, 0b100, 5)).rejects.toThrow(
      "no decoder for the filter zfp (32013)",
    );
  });

  test("refuses an unfiltered chunk of the wrong size", async () => {
    await expect(unfilter(new Uint8Array(3), [], 0, 4)).rejects.toThrow(BadChunk);
  });

  test("stops an inner stage that expands far beyond the chunk", async () => {
    const bomb = deflateSync(new Uint8Array(1 << 22));
    await expect(unfilter(bomb, [DEFLATE, DEFLATE], 0, 100)).rejects.toThrow(
      "the deflate filter failed: it holds more than the 4296 bytes expected",
    );
  });
});

describe("missingFilter", () => {
  test("names the first filter that a chunk needs and we lack", () => {
    const pipeline = [DEFLATE, stage(32013), stage(40000)];
    expect(missingFilter([DEFLATE, stage(32015)])).toBeUndefined();
    expect(missingFilter(pipeline)).toBe("zfp (32013)");
    expect(missingFilter(pipeline, 0b010)).toBe("unnamed (40000)");
    expect(missingFilter(pipeline, 0b110)).toBeUndefined();
  });

  test("keeps only the printable start of a stored name", () => {
    expect(missingFilter([stage(40000, [], "squeeze\x1b\n 2; see the manual")])).toBe("squeeze 2 (40000)");
  });
});

describe("registerFilter", () => {
  test("adds a filter, which is given its parameters and bounds", async () => {
    const contexts = [];
    const decode = async (bytes, context) => {
      contexts.push(context);
      return bytes.toReversed();
    };
    registerFilter({ id: 256, name: "mirror", decode });
    const pipeline = [stage(256, [7, 8])];
    expect(missingFilter(pipeline)).toBeUndefined();
    expect([...(await unfilter(Uint8Array.of(1, 2, 3), pipeline, 0, 3))]).toEqual([3, 2, 1]);
    expect(contexts).toEqual([{ parameters: [7, 8], chunkBytes: 3, maxBytes: 3 }]);
  });

  test("replaces a built-in filter", async () => {
    registerFilter({ id: 32000, name: "other lzf", decode: () => Uint8Array.of(9) });
    expect([...(await unfilter(Uint8Array.of(0, 1), [stage(32000)], 0, 1))]).toEqual([9]);
  });

  test.each([
    [() => Promise.reject(new Error("no luck")), "the odd filter failed: no luck"],
    [() => [1, 2], "the odd filter gave no Uint8Array"],
    [() => new Uint8Array(1), "the odd filter gave 1 bytes for a chunk of 2"],
    [() => new Uint8Array(3), "the odd filter gave 3 bytes for a chunk of 2"],
  ])("does not trust what a filter returns (%#)", async (decode, message) => {
    registerFilter({ id: 257, name: "odd", decode });
    await expect(unfilter(new Uint8Array(2), [stage(257)], 0, 2)).rejects.toThrow(message);
  });

  const valid = { id: 258, name: "fine", decode: (bytes) => bytes };
  test.each([
    undefined,
    { ...valid, id: 0 },
    { ...valid, id: 65536 },
    { ...valid, id: "258" },
    { ...valid, name: "" },
    { ...valid, decode: undefined },
  ])("refuses %j", (filter) => {
    expect(() => registerFilter(filter)).toThrow(UsageError);
  });
});
