import { buildDataset, MemorySink } from "@sciconv/model";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitacf, le32, radarFile, record, splitRecords } from "../../../test/support/datamap.ts";
import { attributesOf, counting, messages, valuesOf } from "../../../test/support/files.ts";
import { encodeRecord, openDatamap, writeDatamap } from "../src/index.ts";

const FITACF = radarFile("radar.fitacf");

async function written(dataset) {
  const sink = new MemorySink();
  await writeDatamap(dataset, sink);
  return Buffer.from(sink.bytes());
}

describe("the table", () => {
  test("has a row for each record, and the time to the microsecond", async () => {
    const file = await openDatamap(FITACF);
    expect([file.records.name, file.records.rows.size, file.warnings]).toEqual(["fitacf", 4, []]);
    expect(attributesOf(file.variable("fitacf/time")).units).toBe("microseconds since 2024-02-29 00:00:00");
    expect(await valuesOf(file, "fitacf/time")).toEqual([86380999990, 86383999991, 86386999992, 86389999993]);
    expect(await valuesOf(file, "fitacf/v")).toEqual({
      offsets: [0, 3, 5, 5, 8],
      values: [1, 2, 5, 100, 107, 302, 303, 304],
    });
    expect(attributesOf(file.variable("fitacf/v"))).toEqual({
      long_name: "line-of-sight velocity",
      units: "m s-1",
      ancillary_variables: "slist nrang frang rsep",
    });
    expect(file.variable("fitacf/ltab").shape).toEqual([4, 4, 2]);
  });

  test("sees the least change in a scalar, even in a string that ends as it did before", () => {
    // A tab is also the type code of a string, and so can pass for the start of one.
    const texts = [
      "",
      "\t",
      "a",
      "\taaa",
      "aa",
      "aaa",
      "baaa",
      "aaaaaaa",
      "aaabaaa",
      "baaaaaa",
      "a".repeat(40),
    ];
    const wide = [0n, 1n, 1n << 31n, 1n << 32n, 1n << 56n];
    const kinds = { string: texts, int8: [0, 1], int16: [0, 1, 256], int64: wide };
    const field = fc
      .constantFrom(...Object.keys(kinds))
      .chain((type) => fc.tuple(fc.constant(type), ...Array(2).fill(fc.constantFrom(...kinds[type]))));
    return fc.assert(
      fc.asyncProperty(fc.array(field, { minLength: 1, maxLength: 3 }), async (fields) => {
        const recordOf = (which) =>
          encodeRecord({
            scalars: new Map(fields.map(([type, ...two], at) => ["xyz"[at], { type, value: two[which] }])),
            arrays: new Map(),
          });
        const file = await openDatamap(Buffer.concat([0, 0, 1, 0].map(recordOf)));
        for (const [at, [, usual, other]] of fields.entries())
          expect([...(await file.variable(`records/${"xyz"[at]}`).read())]).toEqual([
            usual,
            usual,
            other,
            usual,
          ]);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  test("can be read in any slice", async () => {
    const file = await openDatamap(FITACF);
    expect(await valuesOf(file, "fitacf/v", { start: [1], step: [2] })).toEqual({
      offsets: [0, 2, 5],
      values: [100, 107, 302, 303, 304],
    });
    expect(await valuesOf(file, "fitacf/ltab", { start: [2, 1, 1], step: [1, 2, 1] })).toEqual([3, 7, 3, 7]);
    expect(await valuesOf(file, "fitacf/combf", { start: [1], count: [2] })).toEqual([
      "scan 0 ; ",
      "scan 1 ; ",
    ]);
  });

  test("keeps absent, empty and zero apart, and follows changes of type and shape", async () => {
    const file = await openDatamap(radarFile("odd.dmap"));
    const column = (name) => valuesOf(file, `records/${name}`);
    expect(attributesOf(file.variable("records/count"))._FillValue).toBe(-(2 ** 31) + 1);
    expect(await column("count")).toEqual([-(2 ** 31), -(2 ** 31) + 1, 0]);
    expect([await column("note"), await column("note.type")]).toEqual([
      ["", "b", ""],
      [9, 9, 0],
    ]);
    expect(await column("cube.shape")).toEqual([1, 2, 3, 0, 3, -1, -1, -1, -1]);
    expect([await column("x"), await column("x.type")]).toEqual([
      [1, 2.5, 3],
      [2, 4, 2],
    ]);
    expect(await column("x_2")).toEqual({ offsets: [0, 1, 1, 1], values: [0.5] });
    expect(await column("names")).toEqual({ offsets: [0, 3, 5, 5], values: ["a", "", "ccc", "d", "ee"] });
    expect(messages(file.warnings)).toEqual([
      "its type changes between records (int16, float32); it is read as float32",
      "another field is named x too; this float64 array is read as x_2",
    ]);
  });

  test.each([
    ["int8", "uint8", ["int16"]],
    ["int32", "float32", ["float64"]],
    ["uint32", "int16", ["int64"]],
    ["int64", "float64", ["int64", "float64"]],
    ["uint64", "int8", ["uint64", "int8"]],
  ])("holds a field that is %s and %s as %j", async (one, other, kinds) => {
    const bytes = Buffer.concat(
      [one, other].map((type) => record([["x", type, /int64/.test(type) ? 7n : 7]])),
    );
    const { records } = await openDatamap(bytes);
    const columns = records.columns.filter(({ name }) => name !== "x.type");
    expect(columns.map(({ type }) => type.kind).sort()).toEqual(kinds.toSorted());
  });

  test("gives no units to a record of unknown kind, and no time to one with a wrong date", async () => {
    expect(attributesOf((await openDatamap(record([["v", "float32", 1]]))).variable("records/v"))).toEqual(
      {},
    );
    const file = await openDatamap(Buffer.concat([fitacf([], [], { second: 77 }), fitacf([])]));
    expect(await valuesOf(file, "fitacf/time")).toEqual([Number.NaN, 11_040e6]);
    expect(messages(file.warnings)).toEqual(["some records have no valid time, first in row 0"]);
  });

  test("warns of text that is not ASCII, and keeps its bytes", async () => {
    const bytes = Buffer.concat(["a", "Troms\xf8"].map((text) => record([["n\xe9", "string", text]])));
    const file = await openDatamap(bytes);
    expect(await valuesOf(file, "records/né")).toEqual(["a", "Tromsø"]);
    expect(messages(file.warnings)).toEqual(["its text is not ASCII, first in record 1; the bytes are kept"]);
    expect(await written(file)).toEqual(bytes);
  });

  test("is indexed in one pass over a large file, and scanned in one more", async () => {
    const source = counting(Buffer.concat(Array(12_000).fill(FITACF)));
    const { records } = await openDatamap(source);
    expect(source.bytesRead / source.size).toBeLessThan(1.1);
    let sum = 0;
    for await (const { columns } of records.scan()) for (const value of columns.get("v").values) sum += value;
    expect(sum).toBe(12_000 * 1124);
    expect(source.bytesRead / source.size).toBeLessThan(2.2);
  });
});

describe("damage", () => {
  const RECORDS = splitRecords(FITACF);
  const [a, b, c, d] = RECORDS;
  const withSize = (bytes, size) => Buffer.concat([bytes.subarray(0, 4), le32(size), bytes.subarray(8)]);
  const strayNul = Buffer.from(b);
  strayNul[b.indexOf("scan") + 2] = 0;

  test.each([
    [
      "a cut in the last record",
      [a, b.subarray(0, 100)],
      [0],
      `is cut off after 100 of its ${b.length} bytes`,
    ],
    ["a cut in its header", [a, b.subarray(0, 3)], [0], "is cut off after 3 of the 16 bytes"],
    ["a stray NUL", [a, strayNul, c, d], [0, 2, 3], "unknown type"],
    ["a size too small", [a, withSize(b, 40), c, d], [0, 2, 3], "ends before"],
    ["a negative size", [a, withSize(b, -5), c, d], [0, 2, 3], "less than that of a header"],
    ["a size too large", [a, withSize(b, 2e9), c, d], [0, 2, 3], "is cut off"],
    [
      "a size that ends at a later record",
      [a, withSize(b, b.length + c.length), c, d],
      [0, 2, 3],
      "left over",
    ],
    ["other bytes between records", [a, Buffer.alloc(3e6, 1), c], [0, 2], "not DataMap's identifier"],
    [
      "a cut in the last array, and another file after it",
      [a, b.subarray(0, -5), c, d],
      [0, 2, 3],
      "is cut off",
    ],
  ])("%s costs only that record", async (_name, parts, kept, reason) => {
    const file = await openDatamap(Buffer.concat(parts));
    expect(file.refused.map(({ error }) => [error.code, error.place, error.offset])).toEqual([
      ["damaged", "record 1", a.length],
    ]);
    expect(file.refused[0].error.reason).toContain(reason);
    expect(messages(file.warnings)).toEqual([
      expect.stringContaining(`record 1, at byte ${a.length}, is not whole`),
    ]);
    await expect(written(file)).rejects.toThrow(reason);
    expect(await written({ ...file, refused: [] })).toEqual(Buffer.concat(kept.map((at) => RECORDS[at])));
  });

  test("in every record is an error, and in very many is only counted", async () => {
    await expect(openDatamap(a.subarray(0, 50))).rejects.toThrow("record 0, byte 0: the record is cut off");
    const { refused } = await openDatamap(Buffer.concat([a, ...Array(300).fill(strayNul)]));
    expect([refused.length, refused.at(-1).error.reason]).toEqual([101, "200 more records are not whole"]);
  });

  test("of any kind gives a table that can be read, or a typed error", async () => {
    const change = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 9, 127, 128, 255));
    const files = fc.constantFrom("odd.dmap", "changing.fitacf", "radar.rawacf");
    await fc.assert(
      fc.asyncProperty(files, fc.array(change, { minLength: 1, maxLength: 3 }), async (name, changes) => {
        const bytes = radarFile(name);
        for (const [at, value] of changes) bytes[at % bytes.length] = value;
        const file = await openDatamap(bytes).catch((error) => {
          expect(error.code).toMatch(/damaged|unsupported/);
        });
        if (!file) return;
        const records = splitRecords(await written({ ...file, refused: [] }));
        expect(records.filter((it) => bytes.includes(it)).length).toBe(file.records.rows.size);
      }),
      { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) },
    );
  });

  test("is not what an older SuperDARN format is called", async () => {
    await expect(openDatamap(Buffer.from("2001 03 04 10 00 00 2001 03 04 10 02 00\n2\n"))).rejects.toThrow(
      "not a DataMap file: it appears to be plain text",
    );
    await expect(openDatamap(le32(1024, 4, 0, 0, 0))).rejects.toThrow("not a DataMap file");
  });
});

describe("writeDatamap", () => {
  test("writes a record for each row, and the rest in the first", async () => {
    const dataset = buildDataset({
      attributes: { title: "two" },
      variables: { edges: Float32Array.of(0, 1) },
      tables: { t: { columns: { hits: [[1, 2], []], id: Int16Array.of(7, 8) } } },
    });
    const expected = [
      record(
        [
          ["id", "int16", 7],
          ["title", "string", "two"],
        ],
        [
          ["hits", "float64", [1, 2]],
          ["edges", "float32", [0, 1]],
        ],
      ),
      record([["id", "int16", 8]]),
    ];
    expect(await written(dataset)).toEqual(Buffer.concat(expected));
  });

  test.each([
    [{ tables: { t: { columns: { a: [] } } } }, "there are no records to write"],
    [{ groups: { g: {} } }, "DataMap has no groups"],
    [{ variables: { flag: [true] } }, "cannot hold this boolean array"],
    [{ attributes: { a: [1, 2] } }, "a DataMap scalar cannot hold"],
    [{ attributes: { a: 1 }, tables: { t: { columns: { a: [1] } } } }, "would have it twice"],
  ])("refuses %j", async (init, reason) => {
    await expect(written(buildDataset(init))).rejects.toThrow(reason);
  });
});
