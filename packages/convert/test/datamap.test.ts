import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { encodeRecord, readRecords } from "@sciconv/datamap";
import { afterAll, describe, expect, test } from "vitest";
import { collect, fitacf, radarFile, record, splitRecords } from "../../../test/support/datamap.ts";
import { attributesOf, messages, valuesOf } from "../../../test/support/files.ts";
import { ROOT, sample, sciconv, scratch } from "../../../test/support/tools.ts";
import { buildDataset, convert, open, validate } from "../src/index.ts";
import { everyKind } from "./every-kind.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const path = scratch(afterAll);
const FITACF = radarFile("radar.fitacf");
const recordsOf = (bytes) => collect(readRecords(bytes));

describe("to netCDF", () => {
  test.each([
    ["a value equal to the usual fill", [fitacf([1], [["v", "float32", [15 * 2 ** 119]]])]],
    ["an unsorted slist", [fitacf([0, 1]), fitacf([2, 1], [["v", "float32", [2, 1]]])]],
    ["a gate beyond nrang", [fitacf([1, 6], [["v", "float32", [1, 6]]])]],
    ["a gate just beyond nrang", [fitacf([1, 4], [["v", "float32", [1, 4]]])]],
    ["a negative gate", [fitacf([0]), fitacf([-1, 2], [["v", "float32", [1, 2]]])]],
    ["a repeated gate", [fitacf([1, 1], [["v", "float32", [1, 2]]])]],
    ["text that is not UTF-8", [record([["s", "string", "\xf8"]])]],
  ])("a file, for which the usual case is assumed, gets what a sink does with %s", async (_name, records) => {
    await convert(Buffer.concat(records), path("guessed.nc"), { to: "cdf5", force: true });
    expect(readFileSync(path("guessed.nc"))).toEqual(await bytesAs(Buffer.concat(records), "cdf5"));
  });

  test.each([[[0, 1, 2, 3]], [[3, 0, 2, 1]]])(
    "echoes at every gate, listed as %j, are each at their own",
    async (slist) => {
      const original = fitacf(slist, [["v", "float32", slist.map((gate) => 10 * gate)]]);
      await convert(original, path("full.nc"), { to: "cdf5", force: true });
      const bytes = readFileSync(path("full.nc"));
      expect(await valuesOf(await open(bytes), "v")).toEqual([0, 10, 20, 30]);
      expect(await bytesAs(bytes, "datamap")).toEqual(original);
    },
  );

  test("a string that changes only after some records is kept whole, and its odd bytes are noticed", async () => {
    const original = Buffer.concat(
      ["a", "a", "b", "long \xf8"].map((text) => record([["s", "string", text]])),
    );
    const { bytes, notable } = await converted(original, "cdf5");
    expect(messages(notable)).toContain("its text is not ASCII, first in record 3; the bytes are kept");
    expect(await bytesAs(bytes, "datamap")).toEqual(original);
  });

  test("a fill value is never one of the data", async () => {
    const gates = Array.from({ length: 256 }, (_, gate) => gate);
    const arrays = [
      ["gflg", "int8", gates],
      ["nlag", "int16", gates.map((gate) => gate - 32768)],
      ["v", "float32", gates.map(() => 15 * 2 ** 119)],
    ];
    const original = Buffer.concat([fitacf(gates, arrays), fitacf([])]);
    const bytes = await bytesAs(original, "cdf2");
    const file = await open(bytes);
    for (const name of ["gflg", "nlag", "v"]) {
      const { _FillValue } = attributesOf(file.variable(name));
      expect((await valuesOf(file, name)).map((value) => value === _FillValue)).toEqual([
        ...gates.map(() => false),
        ...gates.map(() => true),
      ]);
    }
    expect(await bytesAs(bytes, "datamap")).toEqual(original);
  });

  test.each([
    [[1, 1], [1, 2], "it repeats a number within a row, so its lists are not placed along range_gate"],
    [[1, 30000], [1, 2], "it holds a number outside 0 to 4095, so its lists are not placed along range_gate"],
    [
      [1, 2],
      [1, 2, 3],
      "its length is not always that of slist, so the range gates of its values are unknown",
    ],
  ])("slist %j with v %j leaves v a ragged array", async (slist, v, warning) => {
    const { bytes, notable } = await converted(fitacf(slist, [["v", "float32", v]]), "cdf5");
    expect([await valuesOf(await open(bytes), "v"), messages(notable)]).toEqual([v, [warning]]);
  });

  test("an unknown array goes by gate only if its length follows slist's too often for chance", async () => {
    const shapeWith = async (...lists) => {
      const records = lists.map((slist) => fitacf(slist, [["novel", "int16", slist]]));
      return (await open(await bytesAs(Buffer.concat(records), "cdf5"))).variable("novel").shape;
    };
    expect([await shapeWith([1, 3]), await shapeWith([1], [1, 3], [0, 1, 2])]).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test.each(["cdf5", "fits"])(
    "the residue in %s does not grow with the records, however they vary",
    async (to) => {
      const fields = [..."abcdefg"].map((name) => [name, "int16", 1]);
      const varied = (number) =>
        record(fields.filter((_, at) => (number >> at) & 1).sort(() => (number % 3) - 1));
      const residueOf = async (count) => {
        const original = Buffer.concat(
          Array.from({ length: count }, (_, number) => [varied(127 - number), FITACF]).flat(),
        );
        const bytes = await bytesAs(original, to);
        expect((await bytesAs(bytes, "datamap")).equals(original)).toBe(true);
        const { sciconv: lower, SCICONV } = attributesOf(await open(bytes));
        return (lower ?? SCICONV).replace(/-?\d+/g, "0").length;
      };
      expect(await residueOf(600)).toBe(await residueOf(70));
    },
  );

  test("a selected array brings its gates, and a slice of time whole records", async () => {
    const file = await open(await bytesAs(FITACF, "cdf5", { select: ["v"], slice: { time: { start: 3 } } }));
    expect(file.variable("v").shape).toEqual([1, 8]);
    expect([(await valuesOf(file, "v"))[3], (await valuesOf(file, "slant_range"))[3]]).toEqual([303, 315]);
    const { bytes, notable } = await converted(FITACF, "datamap", { slice: { time: { start: 1, step: 2 } } });
    expect([bytes, notable]).toEqual([Buffer.concat(splitRecords(FITACF).filter((_, row) => row % 2)), []]);
  });

  test("a file of many batches and pages comes back", async () => {
    const original = Buffer.concat(
      Array(2500)
        .fill([radarFile("changing.fitacf"), radarFile("radar.rawacf")])
        .flat(),
    );
    expect((await bytesAs(await bytesAs(original, "cdf5"), "datamap")).equals(original)).toBe(true);
  });
});

describe("a damaged file", () => {
  const [a, b, c, d] = splitRecords(FITACF);
  const bytes = Buffer.concat([a, b.subarray(0, 99), c, d.subarray(0, 20)]);

  test("is converted only with --salvage, which reports what is lost", async () => {
    writeFileSync(path("cut.fitacf"), bytes);
    const run = (...flags) => sciconv(["convert", "cut.fitacf", "cut.nc", ...flags], { cwd: path() });
    for (const flags of [[], ["--lossy"], ["--salvage", "--strict"]]) {
      expect(run(...flags)).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(`record 1, (at )?byte ${a.length}`),
      });
      expect(readdirSync(path())).not.toContain("cut.nc");
    }
    expect(run("--salvage", "--report", "cut.json").status).toBe(0);
    const lost = JSON.parse(readFileSync(path("cut.json"), "utf8")).entries.filter(
      ({ kind }) => kind === "lost",
    );
    expect(messages(lost)).toEqual([
      expect.stringMatching(`^record 1, at byte ${a.length}, is left out`),
      `record 3, at byte ${bytes.length - 20}, is left out: the record is cut off after 20 of its ${d.length} bytes`,
    ]);
    expect(await bytesAs(path("cut.nc"), "datamap")).toEqual(Buffer.concat([a, c]));
  });

  test("of another format is not salvaged", async () => {
    await expect(
      bytesAs(readFileSync(sample("events.fits")).subarray(0, 6000), "cdf5", { salvage: true }),
    ).rejects.toThrow("cut short");
  });

  test("is invalid", async () => {
    const { valid, findings } = await validate(bytes);
    expect([valid, findings.map(({ place, offset }) => [place.record, offset])]).toEqual([
      false,
      [
        [1, a.length],
        [3, bytes.length - 20],
      ],
    ]);
  });
});

describe("validate", () => {
  test.each(["radar.fitacf.bz2", "radar.rawacf", "radar.grid"])("finds nothing in %s", async (name) => {
    expect(await validate(radarFile(name))).toEqual({ format: "datamap", valid: true, findings: [] });
  });

  const some = [["a", "int8", [1]]];
  test.each([
    [fitacf([4]), "warning", "slist", "it lists gate 4, which the radar does not have"],
    [fitacf([1, 1]), "warning", "slist", "it lists a gate twice"],
    [fitacf([2, 1]), "warning", "slist", "its gates are not in order"],
    [fitacf([1], [["v", "float32", [1, 2]]]), "warning", "v", "it has 2 entries, but slist has 1"],
    [fitacf([1], [["pwr0", "float32", [1]]]), "warning", "pwr0", "it has 1 entries, but nrang is 4"],
    [fitacf([1], [], { second: 61 }), "warning", "time.yr", "do not make a time"],
    [
      record(
        [["map.major.revision", "int8", 1]],
        [
          ["nvec", "int16", [1, 1]],
          ["vector.mlat", "float32", [1]],
        ],
      ),
      "warning",
      "vector.mlat",
      "nvec adds up to 2",
    ],
    [
      record(
        [["iqdata.revision.major", "int8", 1]],
        [
          ["toff", "int32", [1]],
          ["tsze", "int32", [2]],
          ["data", "int16", [0, 0]],
        ],
      ),
      "warning",
      "toff",
      "does not lie within",
    ],
    [record([["s", "string", "\xf8"]], some), "warning", "s", "not ASCII"],
    [record([["a", "int8", 1]], some), "warning", "a", "should not share a name"],
    [record([["a b", "int8", 1]], some), "advice", "a b", "white space"],
    [record([], some), "advice", undefined, "rejects a record without scalars"],
    [record([["r", "record", null]], some), "advice", "r", "rejects nested records"],
    [record([["n", "int8", 1]], [["s", "string", ["x"]]]), "advice", "s", "rejects arrays of strings"],
    [record([["n", "int8", 1]], [["e", "int8", []]]), "advice", "e", "rejects empty arrays"],
  ])("remarks on oddity %#", async (bytes, severity, variable, message) => {
    const { valid, findings } = await validate(bytes);
    expect([valid, findings.map((it) => [it.severity, it.place.variable, it.message])]).toEqual([
      true,
      [[severity, variable, expect.stringContaining(message)]],
    ]);
  });
});

describe("from another format", () => {
  const weather = () =>
    buildDataset({
      attributes: { title: "two days" },
      dimensions: { day: { size: 2, unlimited: true }, y: 1, x: 2 },
      variables: {
        x: [10, 20],
        day: Int32Array.of(1, 2),
        air: { dimensions: ["day", "y", "x"], values: Int16Array.of(1, 2, 3, 4), attributes: { units: "K" } },
      },
    });

  test("each step of the record dimension is a record, and the rest is in the first", async () => {
    const [first, second] = splitRecords(await bytesAs(weather(), "datamap", { residue: false }));
    expect(second).toEqual(record([["day", "int32", 2]], [["air", "int16", [3, 4], [1, 2]]]));
    expect(first).toEqual(
      record(
        [
          ["day", "int32", 1],
          ["title", "string", "two days"],
          ["air:units", "string", "K"],
        ],
        [
          ["air", "int16", [1, 2], [1, 2]],
          ["x", "float64", [10, 20]],
        ],
      ),
    );
  });

  test("a large array without one is cut along its first axis", async () => {
    const image = { dimensions: ["y", "x"], values: new Float64Array(600_000) };
    const bytes = await bytesAs(buildDataset({ dimensions: { y: 600 }, variables: { image } }), "datamap");
    expect(splitRecords(bytes).length).toBe(600);
  });

  test.each([
    ["events.fits", "fits"],
    ["climate.nc", "cdf1"],
  ])("%s comes back byte for byte", async (name, to) => {
    expect(
      (await bytesAs(await bytesAs(sample(name), "datamap"), to)).equals(readFileSync(sample(name))),
    ).toBe(true);
  });

  test("edits to the records show", async () => {
    const [first, second] = await recordsOf(await bytesAs(weather(), "datamap"));
    first.scalars.set("air:units", { type: "string", value: "degC" });
    first.scalars.set("air:long_name", { type: "string", value: "air" });
    second.scalars.set("wind", { type: "float32", value: 3 });
    const third = { scalars: new Map(), arrays: second.arrays };
    const file = await open(await bytesAs(Buffer.concat([first, second, third].map(encodeRecord)), "cdf5"));
    expect(attributesOf(file.variable("air"))).toEqual({ units: "degC", long_name: "air" });
    expect(await valuesOf(file, "air")).toEqual([1, 2, 3, 4, 3, 4]);
    expect(await valuesOf(file, "day")).toEqual([1, 2, attributesOf(file.variable("day")).missing_value]);
    const { _FillValue } = attributesOf(file.variable("wind"));
    expect(await valuesOf(file, "wind")).toEqual([_FillValue, 3, _FillValue]);
  });

  test("several tables are not told apart by guessing once a record is gone", async () => {
    const tables = { a: { columns: { p: [1, 2] } }, b: { columns: { q: [3, 4] } } };
    const records = splitRecords(await bytesAs(buildDataset({ tables }), "datamap"));
    const { notable } = await converted(Buffer.concat(records.toSpliced(1, 1)), "cdf5");
    expect(notable[0].message).toContain("records were added or dropped");
  });
});

describe("what an earlier release stored", () => {
  const stored = (name) => sample(`residue-datamap/${name}`);

  test.each([
    "changing.fitacf.nc",
    "changing.fitacf.fits",
    "odd.dmap.nc",
    "radar.grid.nc",
    "radar.rawacf.nc",
  ])("as %s comes back", async (name) => {
    const { bytes, notable } = await converted(stored(name), "datamap");
    expect([bytes, notable]).toEqual([radarFile(name.replace(/\.\w+$/, "")), []]);
  });

  test("as DataMap comes back", async () => {
    expect(await contentsOf(await lifted(stored("every-kind.dmap")))).toEqual(await contentsOf(everyKind()));
    expect((await bytesAs(stored("events.dmap"), "fits")).equals(readFileSync(sample("events.fits")))).toBe(
      true,
    );
  });
});

test.each([
  ["reader", "bytes are left over after its last field"],
  ["writer", "its bytes no longer spell nested records"],
  ["range gates", "its lists are placed along"],
  ["way back from range gates", "its coordinate is gone"],
])("the library starts without loading DataMap's %s", (_part, telltale) => {
  const bundle = join(ROOT, "dist/node");
  const code = (name) => readFileSync(join(bundle, name), "utf8");
  const loaded = new Set(["convert.js"]);
  for (const name of loaded)
    for (const [, next] of code(name).matchAll(/(?:from|import) "\.\/([^"]+)"/g)) loaded.add(next);
  const holders = readdirSync(bundle).filter((name) => code(name).includes(telltale));
  expect(holders.map((name) => loaded.has(name))).toEqual([false]);
});
