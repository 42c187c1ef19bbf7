import { execFile } from "node:child_process";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { UsageError } from "@sciconv/model";
import { describe, expect, test } from "vitest";
import { collect, framed, le32, radarFile, record, splitRecords } from "../../../test/support/datamap.ts";
import { ROOT, sample } from "../../../test/support/tools.ts";
import { encodeRecord, readFeed, readRecords } from "../src/index.ts";

const FITACF = radarFile("radar.fitacf");
const piecesOf = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
const encoded = (records) => Buffer.concat(records.map(encodeRecord));
const decodeOne = async (bytes) => (await collect(readRecords(bytes)))[0];

describe("a record", () => {
  test("has every type, with the extents reversed into C order", async () => {
    const [{ scalars, arrays }, second] = await collect(readRecords(sample("datamap/odd.dmap")));
    expect(scalars.get("max.u8")).toEqual({ type: "uint64", value: 2n ** 64n - 1n });
    expect(arrays.get("i1").values).toEqual(Int8Array.of(-128, 127));
    expect([scalars.get("x").value, arrays.get("x").values]).toEqual([1, Float64Array.of(0.5)]);
    expect(arrays.get("cube")).toEqual({
      type: "int16",
      shape: [1, 2, 3],
      values: Int16Array.of(0, 1, 2, 3, 4, 5),
    });
    expect(arrays.get("names").values).toEqual(["a", "", "ccc"]);
    expect(second.arrays.get("cube")).toEqual({ type: "int16", shape: [0, 3], values: Int16Array.of() });
  });

  test.each(["odd.dmap", "radar.fitacf", "radar.rawacf"])(
    "of %s is encoded as it was stored",
    async (name) => {
      expect(encoded(await collect(readRecords(radarFile(name))))).toEqual(radarFile(name));
    },
  );

  test("may hold records, or null for one", async () => {
    const inner = record([["n", "uint8", 200]]);
    const bytes = record([["one", "record", inner]], [["some", "record", [null, inner]]]);
    const outer = await decodeOne(bytes);
    expect(outer.scalars.get("one").value.scalars.get("n").value).toBe(200);
    expect(outer.arrays.get("some").values).toEqual([null, outer.scalars.get("one").value]);
    expect(encoded([outer])).toEqual(bytes);
  });

  test("keeps text that is not UTF-8, and the bits of a NaN, until the value is changed", async () => {
    const bytes = record(
      [
        ["s", "string", "Troms\xf8"],
        ["f", "float32", 0],
      ],
      [["a", "float32", [0]]],
    );
    for (const at of [29, bytes.length - 4]) bytes.writeUInt32LE(0x7fa00001, at);
    const decoded = await decodeOne(bytes);
    expect([...decoded.scalars.values()].map(({ value }) => value)).toEqual(["Tromsø", Number.NaN]);
    expect(encoded([decoded])).toEqual(bytes);
    decoded.scalars.set("s", { ...decoded.scalars.get("s"), value: "Oslo" });
    expect((await decodeOne(encodeRecord(decoded))).scalars.get("s")).toEqual({
      type: "string",
      value: "Oslo",
    });
  });

  test.each([
    [{ type: "int8", value: 128 }, undefined, "scalar x: 128 is not a value of type int8"],
    [{ type: "int32", value: 1.5 }, undefined, "1.5 is not a value of type int32"],
    [{ type: "string", value: "a\0b" }, undefined, "is not a value of type string"],
    [{ type: "float16", value: 1 }, undefined, "DataMap has no type float16"],
    [undefined, { type: "uint8", shape: [2], values: Int8Array.of(1, -1) }, "array x: -1 is not a value"],
    [undefined, { type: "int8", shape: [2, 2], values: [1] }, "1 values do not fill the shape [2, 2]"],
    [undefined, { type: "int8", shape: [], values: [1] }, "its shape must be"],
  ])("is not encoded with a value changed to fit: %j %j", (scalar, array, message) => {
    const only = (field) => new Map(field ? [["x", field]] : []);
    const encode = () => encodeRecord({ scalars: only(scalar), arrays: only(array) });
    expect(encode).toThrow(UsageError);
    expect(encode).toThrow(message);
  });

  const patched = (bytes, at, patch) =>
    Buffer.concat([bytes.subarray(0, at), patch, bytes.subarray(at + patch.length)]);
  const withArray = record([], [["a", "int32", [1]]]);
  const nested = (depth) => record([["r", "record", depth ? nested(depth - 1) : null]]);
  test.each([
    [patched(withArray, 18, Buffer.of(5)), "its array 'a' has the unknown type 5"],
    [patched(withArray, 19, le32(0)), "has 0 dimensions"],
    [patched(withArray, 23, le32(-1)), "has a negative extent"],
    [patched(withArray, 23, le32(2 ** 31 - 1)), "runs past the record's end"],
    [patched(withArray, 23, le32(0)), "4 bytes are left over"],
    [patched(withArray, 12, le32(2 ** 31 - 1)), "it ends before all its fields have come"],
    [patched(withArray, 4, le32(2 ** 31 - 1)), "cut off after 31 of its 2147483647 bytes"],
    [
      record([
        ["a", "int8", 1],
        ["a", "int8", 2],
      ]),
      "two scalars named 'a'",
    ],
    [nested(40), "more than 32 deep"],
  ])("is refused if it is malformed: %#", async (bytes, reason) => {
    const error = await collect(readRecords([FITACF, bytes])).catch((it) => it);
    expect(error).toMatchObject({ code: "damaged", place: "record 4", offset: FITACF.length });
    expect(error.message).toContain(reason);
  });
});

describe("a stream", () => {
  test.each([1, 7, 16, 500, 1e6])("gives the same records in pieces of %i bytes", async (size) => {
    expect(encoded(await collect(readRecords(piecesOf(FITACF, size))))).toEqual(FITACF);
  });

  test("may be a web stream, or reuse its buffer", async () => {
    function* reusing() {
      const buffer = new Uint8Array(9);
      for (const piece of piecesOf(FITACF, 9)) {
        buffer.set(piece);
        yield buffer.subarray(0, piece.length);
      }
    }
    for (const stream of [new Blob([FITACF]).stream(), reusing()])
      expect(encoded(await collect(readRecords(stream)))).toEqual(FITACF);
  });

  test.each([
    ["bzip2", radarFile("radar.fitacf.bz2")],
    ["gzip", Buffer.concat(piecesOf(FITACF, 500).map((piece) => gzipSync(piece)))],
  ])("or a file may be several %s streams", async (_name, bytes) => {
    for (const input of [bytes, piecesOf(bytes, 3)])
      expect(encoded(await collect(readRecords(input)))).toEqual(FITACF);
  });

  test("goes on after a damaged record if asked to", async () => {
    const damaged = Buffer.from(FITACF);
    damaged[damaged.indexOf("scan 0") + 4] = 0;
    const errors = [];
    const records = await collect(
      readRecords([damaged.subarray(0, -1)], { onDamage: (error) => errors.push(error.place) }),
    );
    expect(encoded(records)).toEqual(Buffer.concat(splitRecords(FITACF).slice(1, 3)));
    expect(errors).toEqual(["record 0", "record 3"]);
  });
});

describe("a real-time feed", () => {
  const [first, ...others] = splitRecords(FITACF);
  const FEED = Buffer.concat([first, Buffer.of(), ...others].map(framed));

  async function serve(onTestFinished, pieces, ends = true) {
    const server = createServer({ noDelay: true }, async (socket) => {
      socket.on("error", () => {});
      onTestFinished(() => socket.destroy());
      for (const piece of pieces) {
        await new Promise((resolve) => socket.write(piece, resolve));
        await setImmediate();
      }
      if (ends) socket.end();
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close());
    return server.address().port;
  }

  test.for([1, 1e6])(
    "gives the same records when sent %i bytes at a time",
    async (size, { onTestFinished }) => {
      const socket = connect(await serve(onTestFinished, piecesOf(FEED, size)), "127.0.0.1");
      expect(await collect(readFeed(socket))).toEqual(await collect(readRecords(FITACF)));
    },
  );

  test("gives a record before the next begins, and can be left while it is silent", async ({
    onTestFinished,
  }) => {
    const port = await serve(onTestFinished, [framed(first)], false);
    const abort = new AbortController();
    const records = readFeed(connect(port, "127.0.0.1"), { signal: abort.signal });
    expect(encoded([(await records.next()).value])).toEqual(first);
    const waiting = records.next();
    await setImmediate();
    abort.abort(new Error("enough"));
    await expect(waiting).rejects.toThrow("enough");

    const socket = connect(port, "127.0.0.1").on("error", () => {});
    for await (const _record of readFeed(socket)) break;
    await setImmediate();
    expect(socket.destroyed).toBe(true);
  });

  test.each([
    [FITACF, "record 0, byte 0: the message does not start with the bytes 49 08 1e 00"],
    [FEED.subarray(0, -3), "record 3, byte"],
    [framed(Buffer.alloc(40, 1)), "it starts with 0x01010101, not DataMap's identifier"],
    [framed(Buffer.concat([first, first])), "own size disagrees"],
  ])("says what is wrong with it: %#", async (bytes, message) => {
    await expect(collect(readFeed([bytes]))).rejects.toThrow(message);
  });

  test("is followed by the example", async ({ onTestFinished }) => {
    const port = await serve(onTestFinished, [FEED]);
    const { stdout } = await promisify(execFile)(process.execPath, [
      join(ROOT, "examples/follow-radar.js"),
      "127.0.0.1",
      port,
    ]);
    expect(stdout.trimEnd().split("\n")).toEqual([
      "23:59:40  radar 65  beam 0  3 echoes, fastest 5 m/s",
      "23:59:43  radar 65  beam 1  2 echoes, fastest 107 m/s",
      "23:59:46  radar 65  beam 0  no echoes",
      "23:59:49  radar 65  beam 1  3 echoes, fastest 304 m/s",
    ]);
  });
});
