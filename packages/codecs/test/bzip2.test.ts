import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { DamagedInputError, readBytes, UnsupportedError } from "@sciconv/model/internal";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { runInBrowserBuild } from "../../../test/support/browser.ts";
import { counting } from "../../../test/support/files.ts";
import { sample, sciconv, scratch } from "../../../test/support/tools.ts";
import { bunzip2 } from "../src/bzip2/bunzip2.ts";
import { openWith } from "../src/whole-file.ts";

const packed = (name) => readFileSync(sample(`bzip2/${name}.bz2`));
const joined = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? packed(part) : part)));
const events = readFileSync(sample("events.fits"));
const climate = readFileSync(sample("climate.nc"));

async function decode(bytes) {
  const parts = [];
  for await (const chunk of bunzip2(counting(bytes))) parts.push(Buffer.from(chunk));
  return Buffer.concat(parts);
}

async function expectDamaged(bytes, offset, reason) {
  const error = await decode(bytes).catch((error) => error);
  expect(error).toBeInstanceOf(DamagedInputError);
  expect(error).toMatchObject({ file: "counted", offset, reason: expect.stringMatching(reason) });
}

function flipped(bytes, ...bits) {
  const copy = Buffer.from(bytes);
  for (const bit of bits) copy[bit >> 3] ^= 128 >> (bit & 7);
  return copy;
}

describe("sound input", () => {
  const sums = readFileSync(sample("bzip2/SHA256SUMS"), "utf8").trim().split("\n");

  test.each(sums.map((line) => line.split("  ").reverse()))(
    "%s comes out as it went in",
    async (name, sum) => {
      const hash = createHash("sha256");
      for await (const chunk of bunzip2(counting(packed(name)))) hash.update(chunk);
      expect(hash.digest("hex")).toBe(sum);
    },
  );

  test("joined streams may be empty or differ in block size", async () => {
    const all = await decode(
      joined("empty", "four-blocks", "events.fits", "empty", "empty", "climate.nc", "empty"),
    );
    const rows = Array.from({ length: 50_000 }, (_, row) => `row ${row % 23};`).join("");
    expect(all.equals(joined(Buffer.from(rows), events, climate))).toBe(true);
  });

  test("a long file is read once, in parts, and damage is placed within the whole", async () => {
    const bytes = joined(...Array(2500).fill("noise"));
    const noise = await decode(packed("noise"));
    const source = counting(bytes);
    let equal = 0;
    for await (const chunk of bunzip2(source)) if (noise.equals(chunk)) equal++;
    expect([equal, source.bytesRead]).toEqual([2500, bytes.length]);
    expect(source.reads).toBeGreaterThan(2);
    const lastBlock = bytes.length - packed("noise").length + 4;
    await expectDamaged(flipped(bytes, 8 * (lastBlock + 6)), lastBlock, /fails its CRC/);
  });

  test("100 MB of zeros pass through one small buffer", async () => {
    const buffers = new Set();
    for await (const chunk of bunzip2(counting(packed("zeros")))) buffers.add(chunk.buffer);
    expect([...buffers].map((buffer) => buffer.byteLength)).toEqual([1 << 20]);
  });
});

describe("after the last stream", () => {
  const end = packed("climate.nc").length;

  test.each([1, 2, 3, 512, 200_000])("%i zeros are padding", async (count) => {
    expect((await decode(joined("climate.nc", Buffer.alloc(count)))).equals(climate)).toBe(true);
  });

  test.each([
    ["a line feed", Buffer.from("\n")],
    ["text", Buffer.from("Bye")],
    ["a stream with a damaged signature", flipped(packed("one-byte"), 3)],
    ["a stream behind zeros", joined(Buffer.alloc(200_000), "one-byte")],
  ])("%s is refused", async (_name, rest) => {
    await expectDamaged(joined("climate.nc", rest), end, /what follows the bzip2 stream/);
  });
});

describe("damage", () => {
  test("every cut is found, except between streams", async () => {
    const bytes = joined("four-blocks", "one-byte");
    for (let size = 0; size < bytes.length; size++) {
      if (size !== packed("four-blocks").length)
        await expectDamaged(bytes.subarray(0, size), size, /cut short/);
    }
  });

  // Some bits do not matter: padding, unused tables, a larger block size.
  async function expectRefusedOrHarmless(bytes, plain) {
    const outcome = await decode(bytes).catch((error) => error);
    if (Buffer.isBuffer(outcome)) {
      expect(outcome.equals(plain)).toBe(true);
      return;
    }
    expect(outcome).toBeInstanceOf(DamagedInputError);
    expect(outcome.file).toBe("counted");
    expect(outcome.offset).toBeLessThanOrEqual(bytes.length);
  }

  test("no bit of three small streams changes the data unnoticed", async () => {
    const bytes = joined("periodic", "empty", "one-byte");
    const plain = Buffer.from(`${"abc".repeat(1000)}x`);
    for (let bit = 0; bit < 8 * bytes.length; bit++)
      await expectRefusedOrHarmless(flipped(bytes, bit), plain);
  });

  test.each(["four-blocks", "skewed", "runs", "events.fits"])("nor do flipped bits in %s", async (name) => {
    const bytes = packed(name);
    const plain = await decode(bytes);
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(8 * bytes.length - 1)), (bit) =>
        expectRefusedOrHarmless(flipped(bytes, bit), plain),
      ),
      { seed: 1, numRuns: 200 },
    );
  });

  // The first block's marker is at bit 32, its CRC at 80, the randomised flag at 112 and its origin at 113.
  test.each([
    ["the block size", "one-byte", [24], 3, /block size/],
    ["a marker", "one-byte", [40], 4, /neither a block nor/],
    ["a block's CRC", "one-byte", [80], 4, /block that starts here fails its CRC/],
    ["the origin", "one-byte", [136], 4, /origin lies outside/],
    ["the bitmap", "one-byte", [144], 19, /uses no byte values/],
    ["the number of tables", "one-byte", [170], 21, /number of Huffman tables is 0/],
    ["the stream's CRC", "empty", [111], 4, /stream that ends here fails its CRC/],
    ["the level, 9 to 8", "full-block", [31], expect.any(Number), /more than the stream's header allows/],
  ])("a change to %s is named", async (_what, name, bits, offset, reason) => {
    await expectDamaged(flipped(packed(name), ...bits), offset, reason);
  });

  test("a block that is flagged as randomised and fails its CRC is unsupported", async () => {
    const error = await decode(flipped(packed("noise"), 80, 112)).catch((error) => error);
    expect(error).toBeInstanceOf(UnsupportedError);
    expect(error.message).toMatch(/^counted: byte 4: .*randomised/);
  });
});

describe("opening", () => {
  const path = scratch(afterAll);
  const readAll = (source) => readBytes(source, 0, source.size).finally(() => source.close());

  test("an abort from a timer stops a decoder that does no I/O", async () => {
    const controller = new AbortController();
    const reason = new Error("stop");
    const drain = async () => {
      for await (const _chunk of bunzip2(counting(joined("zeros", "zeros")), controller.signal)) {
        setTimeout(() => controller.abort(reason));
      }
    };
    await expect(drain()).rejects.toBe(reason);
  });

  test("a source's own failure is not called damage", async () => {
    const source = counting(packed("climate.nc"));
    const failure = new Error("offline");
    const read = (offset, target) => (source.reads ? Promise.reject(failure) : source.read(offset, target));
    await expect(openWith({ ...source, read }, {}, readAll)).rejects.toBe(failure);
  });

  test("the bytes of joined streams reach the parser in order", async () => {
    const bytes = await openWith(new Blob([joined("events.fits", "empty", "climate.nc")]), {}, readAll);
    expect(joined(events, climate).equals(bytes)).toBe(true);
  });

  test.each([
    ["events.fits", "nc"],
    ["climate.nc", "fits"],
  ])("%s.bz2 converts to the same bytes as the plain file", (name, to) => {
    const [plain, unwrapped] = [path(`plain.${to}`), path(`unwrapped.${to}`)];
    expect(sciconv(["convert", sample(name), plain]).status).toBe(0);
    expect(sciconv(["convert", sample(`bzip2/${name}.bz2`), unwrapped]).status).toBe(0);
    expect(readFileSync(unwrapped).equals(readFileSync(plain))).toBe(true);
  });

  test.each([
    ["a cut file", packed("events.fits").subarray(0, 500), /bad: byte 500: the bzip2 stream is cut short/],
    ["bzip2 inside gzip", gzipSync(packed("events.fits")), /compressed twice, first with bzip2/],
  ])("%s leaves a message and no output", (_name, bytes, message) => {
    writeFileSync(path("bad"), bytes);
    const { status, stderr } = sciconv(["convert", path("bad"), path("bad.nc")]);
    expect(stderr).toMatch(message);
    expect(status).not.toBe(0);
    expect(existsSync(path("bad.nc"))).toBe(false);
  });

  test("the browser build needs only web APIs", async () => {
    const program = `
      const sink = new sciconv.MemorySink();
      sciconv.convert(input, sink, { to: "fits" }).then(() => sink.bytes())`;
    const bytes = await runInBrowserBuild(program, {
      MessageChannel,
      input: new Blob([packed("events.fits")]),
    });
    expect(events.equals(bytes)).toBe(true);
  });
});
