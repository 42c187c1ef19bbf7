// Chunks written by the real filters (test-data/make_filters.py), whole and damaged.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BadChunk, unfilter } from "../src/filters/pipeline.ts";

const read = (name) => readFileSync(new URL(`../../../test-data/hdf5/${name}`, import.meta.url));
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex").slice(0, 16);

const chunks = String(read("filters.tsv"))
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => {
    const [file, name, address, stored, mask, stages, length, sha256] = line.split("\t");
    const pipeline = stages.split(" ").map((stage) => {
      const [id, ...parameters] = stage.split(",").map(Number);
      return { id, name: "", parameters };
    });
    const bytes = read(file).subarray(Number(address), Number(address) + Number(stored));
    return { name, bytes, pipeline, mask: Number(mask), length: Number(length), sha256 };
  });

const named = (name) => chunks.find((chunk) => chunk.name === name);
const decode = ({ bytes, pipeline, mask, length }) => unfilter(bytes, pipeline, mask, length);
const withByte = (chunk, at, value) => ({ ...chunk, bytes: Uint8Array.from(chunk.bytes).with(at, value) });
const withParameters = (chunk, parameters) => ({
  ...chunk,
  pipeline: [{ ...chunk.pipeline[0], parameters }],
});
const withParameter = (chunk, at, value) =>
  withParameters(chunk, chunk.pipeline[0].parameters.with(at, value));

/** The decoded chunk, or undefined if it was refused in the proper way. */
async function attempt(chunk) {
  try {
    return await decode(chunk);
  } catch (error) {
    expect(error).toBeInstanceOf(BadChunk);
    // These would be slips of ours that the pipeline happened to catch.
    expect([TypeError, RangeError]).not.toContain(error.cause?.constructor);
    return undefined;
  }
}

test("the samples use every filter", () => {
  const used = chunks.flatMap(({ pipeline, mask }) => (mask === 0 ? pipeline.map(({ id }) => id) : []));
  expect(new Set(used)).toEqual(new Set([1, 2, 3, 4, 5, 6, 307, 32000, 32001, 32004, 32008, 32015]));
});

describe.each(chunks)("$name", (chunk) => {
  test("decodes to what the library reads, and leaves the stored bytes alone", async () => {
    const before = digest(chunk.bytes);
    expect(digest(await decode(chunk))).toBe(chunk.sha256);
    expect(digest(chunk.bytes)).toBe(before);
  });

  test("is refused as a chunk of another size", async () => {
    for (const length of [1, chunk.length - 1, chunk.length + 1])
      expect(await attempt({ ...chunk, length })).toBeUndefined();
  });

  test("gives no other values when cut short", async () => {
    const { length } = chunk.bytes;
    for (const end of [0, 1, 3, 7, 13, 20, length >> 1, length - 9, length - 2, length - 1]) {
      const result = await attempt({ ...chunk, bytes: chunk.bytes.subarray(0, end) });
      if (result) expect(digest(result)).toBe(chunk.sha256);
    }
  });

  test("is refused, or has the right size, with a byte or a parameter changed", async () => {
    const place = fc.oneof(fc.nat(Math.min(24, chunk.bytes.length - 1)), fc.nat(chunk.bytes.length - 1));
    const changedByte = fc.tuple(place, fc.nat(255)).map(([at, value]) => withByte(chunk, at, value));
    const changedParameter = fc
      .tuple(fc.nat(60), fc.oneof(fc.nat(9), fc.nat(2 ** 32 - 1)))
      .map(([at, value]) => ({
        ...chunk,
        pipeline: chunk.pipeline.map((stage) => ({
          ...stage,
          parameters: stage.parameters.map((old, index, all) => (index === at % all.length ? value : old)),
        })),
      }));
    await fc.assert(
      fc.asyncProperty(fc.oneof(changedByte, changedParameter), async (changed) => {
        const result = await attempt(changed);
        if (result) expect(result.length).toBe(chunk.length);
      }),
      { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? 60) },
    );
  });
});

describe("fletcher32", () => {
  const chunk = named("fletcher32_odd");

  test("refuses any flipped bit", async () => {
    for (let at = 0; at < chunk.bytes.length; at++) {
      await expect(decode(withByte(chunk, at, chunk.bytes[at] ^ (1 << (at % 8))))).rejects.toThrow(
        "the fletcher32 filter failed: the checksum does not match the data",
      );
    }
  });

  test("accepts the byte order of HDF5 1.6.2", async () => {
    const bytes = Buffer.from(chunk.bytes);
    bytes.subarray(-4).swap16();
    expect(bytes.equals(chunk.bytes)).toBe(false);
    expect(digest(await decode({ ...chunk, bytes }))).toBe(chunk.sha256);
  });
});

// A compound of an array of arrays and then two numbers, as HDF5 1.10 describes them.
const GARBLED = [28, 0, 4, 3, 8, 3, 0, 2, 4, 2, 2, 1, 1, 0, 7, 0, 4, 1, 1, 0, 7, 0, 5, 1, 1, 0, 7, 0];

test.each([
  ["a damaged stream inside Blosc", withByte(named("blosc_zlib"), 40, 0), /blosc filter failed/],
  ["Blosc 2", withByte(named("blosc_lz4"), 0, 5), /not that of Blosc 1/],
  ["an unknown codec in Blosc", withByte(named("blosc_lz4"), 2, 0xa1), /unknown codec 5/],
  ["a huge length in Blosc", withByte(named("blosc_lz4"), 7, 0x7f), /more than the 4012 bytes/],
  ["a huge length in LZ4", withByte(named("lz4"), 0, 1), /more than the 9560 bytes/],
  ["a huge length in szip", withByte(named("szip_u1"), 3, 0x7f), /more than the 333 bytes/],
  ["an LZF repeat of nothing", withByte(named("lzf"), 0, 0x20), /bytes that it has not given/],
  ["a wrong CRC in bzip2", withByte(named("bzip2"), 10, 0), /fails its CRC check/],
  ["an unknown codec in bitshuffle", withParameter(named("bitshuffle_lz4"), 4, 9), /unknown compression 9/],
  ["exponential scaling", withParameter(named("scale_f8"), 0, 1), /decimally scaled/],
  ["another width of codes", withByte(named("scale_u4"), 0, 5), /take 15 bytes, but 91 are stored/],
  ["more bits than a type has", withParameter(named("nbit_little"), 6, 29), /not describe a datatype/],
  [
    "members that the library's nbit loses",
    withParameters(named("nbit_compound"), GARBLED),
    /garbles members/,
  ],
])("refuses %s", async (_what, chunk, message) => {
  await expect(decode(chunk)).rejects.toThrow(message);
});
