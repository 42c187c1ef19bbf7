import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dumped } from "../../../test/support/dump.ts";
import { be, card, counting, extension, join, primary, tableFile } from "../../../test/support/files.ts";
import { buildDataset, open } from "../../convert/dist/index.js";
import { dump } from "../dist/dump/index.js";

const table = (columns, dimensions) => buildDataset({ tables: { t: { columns, dimensions } } });
const linesOf = async (dataset, options) => (await dumped(dataset, options)).split("\n").slice(0, -1);
const json = async (dataset, options) => JSON.parse(await dumped(dataset, { ...options, format: "json" }));

/** The cells of one column: as text, as CSV and as JSON. */
async function spelt(column, options = {}) {
  const dataset = table({ v: column });
  const text = (await linesOf(dataset, options)).flatMap((line) => /^ *\d+ +(.*)/.exec(line)?.[1] ?? []);
  const { rows } = await json(dataset, { ...options, path: "t" });
  return [text, (await linesOf(dataset, { ...options, format: "csv" })).slice(1), rows.map(({ v }) => v)];
}

describe("values", () => {
  test("64-bit integers are exact beside missing ones, and with an offset", async () => {
    const values = BigInt64Array.of(2n ** 63n - 1n, -1n, 5n - 2n ** 53n);
    const attributes = { _FillValue: -1n, add_offset: 2n ** 53n + 1n };
    const sum = "9232379236109516800";
    expect(await spelt({ values, attributes })).toEqual([
      [sum, "--", "6"],
      [sum, '""', "6"],
      [sum, null, 6],
    ]);
    expect((await spelt({ values, attributes }, { raw: true }))[2]).toEqual([
      "9223372036854775807",
      -1,
      5 - 2 ** 53,
    ]);
  });

  test("a narrow integer with a huge offset is exact", async () => {
    const [, csv] = await spelt({ values: Int16Array.of(1, 3), attributes: { add_offset: 2 ** 60 } });
    expect(csv).toEqual(["1152921504606846977", "1152921504606846979"]);
  });

  test("special floats survive, and NaN is missing only if it is the fill", async () => {
    const values = Float64Array.of(-0, Number.NaN, -Infinity, 2 ** 64);
    const words = ["-0.0", "NaN", "-Infinity", "1.8446744073709552e+19"];
    expect(await spelt(values)).toEqual([words, words, [-0, "NaN", "-Infinity", 2 ** 64]]);
    expect((await spelt({ values, attributes: { _FillValue: Number.NaN } }))[2][1]).toBe(null);
  });

  test("packed numbers are unpacked and checked, in lists too, and only text shortens them", async () => {
    const attributes = { scale_factor: Float32Array.of(0.01), valid_max: Int16Array.of(500) };
    const exact = 123 * Math.fround(0.01);
    expect(await spelt({ values: [Int16Array.of(123, 501), Int16Array.of()], attributes })).toEqual([
      ["[1.23, --]", "[]"],
      [`"[${exact}, null]"`, "[]"],
      [[exact, null], []],
    ]);
  });

  test.for([
    [
      "boolean",
      [true, false, null],
      [
        ["true", "false", "--"],
        ["true", "false", '""'],
        [true, false, null],
      ],
    ],
    [
      "complex",
      { type: { kind: "complex", part: "float32" }, values: Float32Array.of(0.1, -2) },
      [["(0.1, -2)"], ["0.1,-2"], [[0.1, -2]]],
    ],
    [
      "enum",
      {
        type: { kind: "enum", base: "uint8", labels: new Map([["=rain", 1n]]) },
        values: Uint8Array.of(1, 7),
      },
      [
        ["=rain", "7"],
        ["'=rain", "7"],
        ["=rain", 7],
      ],
    ],
    [
      "opaque",
      { type: { kind: "opaque", size: 2 }, values: Uint8Array.of(0, 255) },
      [["0x00ff"], ["0x00ff"], ["0x00ff"]],
    ],
    [
      "compound",
      {
        values: {
          members: new Map([
            ["a", Int8Array.of(1)],
            ["b", ["x,y"]],
          ]),
        },
      },
      [["1  x,y"], ['1,"x,y"'], [{ a: 1, b: "x,y" }]],
    ],
  ])("%s", async ([, column, expected]) => {
    expect(await spelt(column)).toEqual(expected);
  });

  test("TDISP applies to physical values, and to text output only", async () => {
    const formats = { n: "I", s: "4A", l: "L", x: "16X", z: "C" };
    const displays = ["F6.2", "A2", "L1", "Z2.2", "F4.1"].map((it, index) => card(`TDISP${index + 1}`, it));
    const row = join(be("i2", 11), "abcdT", [10, 255], be("f4", 1, -2));
    const file = tableFile(Object.entries(formats), [row], { cards: [card("TSCAL1", 0.125), ...displays] });
    const dataset = await open(file);
    expect((await linesOf(dataset))[1]).toBe("  0    1.38  ab  T  0A FF  ( 1.0,-2.0)");
    expect((await linesOf(dataset, { format: "csv" }))[1]).toMatch(/^1\.375,abcd,true,0,0,0,0,1,0,1,0,1,/);
    expect((await linesOf(dataset, { raw: true }))[1]).toBe("  0  11  abcd  true  0000101011111111  (1, -2)");
  });

  test.for([
    [
      Float64Array.of(0.1, -1),
      "days since 2000-03-01 06:00 +02:00",
      "",
      ["2000-03-01T06:24:00", "2000-02-29T04:00:00"],
    ],
    [
      BigInt64Array.of(1_700_000_000_123_456_789n),
      "ns since 1970-01-01",
      "",
      ["2023-11-14T22:13:20.123456789"],
    ],
    [
      Float64Array.of(-0.25, 1e-12),
      "s since 1970-01-01",
      "",
      ["1969-12-31T23:59:59.750", "1e-12 s since 1970-01-01"],
    ],
    [
      Float64Array.of(17_067_072, 0),
      "hours since 1-1-1",
      "standard",
      ["1948-01-01T00:00:00", "0 hours since 1-1-1"],
    ],
    [
      Float64Array.of(59, -0.5),
      "days since 2000-01-01",
      "noleap",
      ["2000-03-01T00:00:00", "1999-12-31T12:00:00"],
    ],
    [
      Float64Array.of(59, 360),
      "days since 0001-01-01",
      "360_day",
      ["0001-02-30T00:00:00", "0002-01-01T00:00:00"],
    ],
    [Float64Array.of(24), "hours since 2001-02-28", "all_leap", ["2001-02-29T00:00:00"]],
    [Float64Array.of(59), "days since 2000-01-31", "360_day", ["59"]],
    [Float64Array.of(59), "days since 2000-01-01", "julian", ["59"]],
  ])("the times %s in %s %s", async ([values, units, calendar, dates]) => {
    const [text, csv] = await spelt({ values, attributes: { units, calendar } });
    expect([text, csv]).toEqual([dates, Array.from(values, String)]);
  });
});

describe("text from a file", () => {
  test("is no formula in CSV, though numbers keep their sign", async () => {
    const dataset = table({
      "=A1": ["=1+1", "+1", "-1", "@x", "\tx", "\rx", " =x", 'a"b\nc'],
      n: Array(8).fill(-1),
    });
    expect(await dumped(dataset, { format: "csv" })).toBe(
      `'=A1,n\n'=1+1,-1\n'+1,-1\n'-1,-1\n'@x,-1\n"'\tx",-1\n"'\rx",-1\n' =x,-1\n"a""b\nc",-1\n`,
    );
  });

  test.for(["text", "csv", "json"])("holds no terminal escape in %s", async (format) => {
    const evil = "\x1b[2J\x9b\x7f\u202e";
    const columns = { [evil]: { values: [evil], attributes: { units: evil } }, list: [[evil]] };
    const text = await dumped(buildDataset({ tables: { [evil]: { columns } } }), { format });
    expect(text).toContain("\\u001b[2J\\u009b\\u007f\\u202e");
    expect(text.replaceAll("\n", "")).toMatch(/^[ -~]+$/);
  });

  test("comes back from JSON as it was", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.string({ unit: "binary" }).filter((it) => !it.includes("\0")),
        async (text) => {
          expect((await json(table({ v: [text] }), { path: "t" })).rows).toEqual([{ v: text }]);
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });
});

describe("layout", () => {
  const grid = buildDataset({
    dimensions: { y: 2, x: 3 },
    variables: {
      x: Float32Array.of(0.5, 1.5, 2.5),
      u: { dimensions: ["y", "x"], values: Int8Array.of(1, 2, 3, 4, 5, 6) },
      v: { dimensions: ["y", "x"], values: Int8Array.of(7, 8, 9, 10, 11, 12) },
    },
  });

  test("variables of the same dimensions share rows, labelled by coordinates or the file's indexes", async () => {
    const slice = { y: { start: -1 }, x: { step: 2 } };
    expect(await linesOf(grid, { format: "csv", slice })).toEqual(["y,x,u,v", "1,0.5,4,10", "1,2.5,6,12"]);
    expect(await json(grid, { path: "v", slice })).toMatchObject({
      shape: [1, 2],
      coordinates: { x: { values: [0.5, 2.5] } },
      values: [[10, 12]],
    });
  });

  test("scalars and empty dimensions", async () => {
    const dataset = buildDataset({
      dimensions: { none: 0 },
      variables: { one: { dimensions: [], values: [7] }, empty: { dimensions: ["none"], values: [] } },
    });
    expect(await dumped(dataset)).toBe("# one\none\n  7\n\n# empty\nnone  empty\n");
    expect((await json(dataset)).items.map(({ values }) => values)).toEqual([7, []]);
    await expect(dumped(dataset, { format: "csv" })).rejects.toThrow(/CSV holds one table.*one, empty/);
  });

  test("a slice reaches into cells, whose columns keep their indexes", async () => {
    const dataset = table({ m: { dimensions: ["n"], values: Int8Array.of(1, 2, 3, 4, 5, 6) } }, { n: 3 });
    expect(
      await linesOf(dataset, { format: "csv", slice: { n: { start: 1 }, "t/row": { start: 1 } } }),
    ).toEqual(["m[1],m[2]", "5,6"]);
  });

  test("labels and lists stay in step over many reads", async () => {
    const [rows, length] = [7, 40_000];
    const values = Int32Array.from({ length: rows * length }, (_, index) => index);
    const x = Int32Array.from({ length }, (_, index) => -index);
    const big = buildDataset({
      dimensions: { y: rows },
      variables: { x, v: { dimensions: ["y", "x"], values } },
    });
    const expected = Array.from(values, (it) => `${Math.floor(it / length)},${-(it % length)},${it}`);
    expect((await dumped(big, { format: "csv" })) === `y,x,v\n${expected.join("\n")}\n`).toBe(true);
    const lists = Array.from({ length: 50 }, (_, row) => values.subarray(row, row + (row % 3) * 9000));
    const { rows: read } = await json(table({ lists }), { path: "t" });
    expect(read.map((row) => row.lists.join()).join(";") === lists.join(";")).toBe(true);
  });

  test.for([
    [{ path: "U" }, 'Did you mean "u"?'],
    [{ select: ["vv"] }, 'Did you mean "v"?'],
    [{ slice: { X: {} } }, 'Did you mean "x"?'],
    [{ slice: { x: { start: 3 } } }, "takes none of its 3 steps"],
  ])("%j is wrong usage", async ([options, message]) => {
    await expect(dumped(grid, options)).rejects.toMatchObject({
      code: "usage",
      message: expect.stringContaining(message),
    });
  });

  test("a row too wide for CSV is refused, with the way out", async () => {
    const dataset = table({ m: { dimensions: ["n"], values: new Int8Array(100_001) } }, { n: 100_001 });
    await expect(dumped(dataset, { format: "csv" })).rejects.toThrow("Name the column as the path");
  });
});

describe("reading", () => {
  const image = primary([], { axes: [4000, 4000], data: new Uint8Array(16e6) });

  test("keeps pace with whoever takes the output", async () => {
    const source = counting(image);
    for await (const _ of dump(await open(source))) break;
    expect(source.bytesRead).toBeLessThan(1e6);
  });

  test("stops when it is aborted", async () => {
    const controller = new AbortController();
    const pieces = dump(await open(image), { signal: controller.signal });
    await pieces.next();
    controller.abort("enough");
    await expect(pieces.next()).rejects.toBe("enough");
  });

  test("gives what is sound of a file that is cut short, and then fails", async () => {
    const second = extension("IMAGE", [card("EXTNAME", "CUT")], {
      axes: [3000],
      data: new Uint8Array(3000).fill(9),
    });
    const dataset = await open(join(primary([], { axes: [1], data: [5] }), second.subarray(0, 2900)));
    const pieces = dump(dataset, { format: "json" });
    expect(JSON.parse((await pieces.next()).value).items).toMatchObject([{ name: "PRIMARY", values: [5] }]);
    await expect(pieces.next()).rejects.toThrow("cut short");
    await expect(dump(dataset, { path: "CUT" }).next()).rejects.toThrow("cut short");
    expect((await json(dataset, { path: "CUT", slice: { CUT_x: { stop: 2 } } })).values).toEqual([9, 9]);
    await expect(dumped(dataset, { path: "CUT", slice: { CUT_x: { start: -2 } } })).rejects.toThrow(
      "cut short",
    );
  });
});
