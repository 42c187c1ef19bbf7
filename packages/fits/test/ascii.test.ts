import { buildDataset } from "@sciconv/model";
import fc from "fast-check";
import { expect, test } from "vitest";
import { asciiFile, attributesOf, card, messages, valuesOf } from "../../../test/support/files.ts";
import { openFits } from "../src/index.ts";
import { written } from "./support.ts";

const NAN = Number.NaN;

const column = (format, cells, cards) => asciiFile([["v", format, 1]], cells, cards);

test.each([
  ["I5", ["   12", "-7   ", " +003", "     "], [12, -7, 3, 0]],
  ["I20", ["-9223372036854775808", "    9007199254740993"], [-(2n ** 63n), 2n ** 53n + 1n]],
  ["F6.2", ["  1.50", "  -.25", "   150", "    -5", "12.   ", "      "], [1.5, -0.25, 1.5, -0.05, 12, 0]],
  [
    "E10.3",
    [" 0.123E+02", "  1.5D-3  ", "    1.5+02", "  1.25-101", "   1234E2 ", "     1.e1 "],
    [12.3, 0.0015, 150, 1.25e-101, 123.4, 10],
  ],
  ["D26.19", [" 1.2345678901234567890D+00", "-0.0000000000000000000D+00"], [1.2345678901234567, -0]],
  ["I5", ["-  12", "  1.0", "   7."], [-12, 1, 7]],
  ["E10.4", ["1.2345E 02", "- 1.5E- 1 "], [123.45, -0.15]],
  ["A3", [" a ", "   "], [" a", ""]],
])("%s is read as Fortran would, and copied byte for byte", async (format, cells, values) => {
  const file = await openFits(column(format, cells));
  expect([await valuesOf(file, "T/v"), file.warnings]).toEqual([values, []]);
  expect((await written(file)).toString("latin1")).toBe(column(format, cells).toString("latin1"));
});

test.each([
  ["I4", "*", ["*   ", "   0", "   *"], [-(2 ** 31), 0, -(2 ** 31)]],
  ["I4", "-999", ["-999", " 999"], [-(2 ** 31), 999]],
  ["F4.1", " ", ["    ", " 0.0"], [NAN, 0]],
])("in %s, the marker %j is missing and not zero", async (format, marker, cells, values) => {
  const bytes = column(format, cells, [card("TNULL1", marker)]);
  const file = await openFits(bytes);
  expect(await valuesOf(file, "T/v")).toEqual(values);
  expect(attributesOf(file.variable("T/v"))).toEqual(format === "I4" ? { _FillValue: -(2 ** 31) } : {});
  expect((await written(file)).equals(bytes)).toBe(true);
});

test("columns are found by TBCOL, whatever lies between or over them", async () => {
  const columns = [
    ["late", "I2", 7],
    ["year", "I4", 1],
    ["century", "I2", 1],
  ];
  const bytes = asciiFile(columns, ["1999 |12\n", "2026 ! 3\n"], [card("TZERO1", 32768), card("TSCAL2", 2)]);
  const file = await openFits(bytes);
  expect(await Promise.all(columns.map(([name]) => valuesOf(file, `T/${name}`)))).toEqual([
    [12, 3],
    [1999, 2026],
    [19, 20],
  ]);
  expect([attributesOf(file.variable("T/late")), attributesOf(file.variable("T/year"))]).toEqual([
    { add_offset: 32768 },
    { scale_factor: 2 },
  ]);
  expect((await written(file)).equals(bytes)).toBe(true);
});

test.each([
  ["I4", " 1 2"],
  ["I4", " 1.5"],
  ["E8.1", "1.0E+400"],
])("in %s, %j is not guessed at", async (format, cell) => {
  await expect((await openFits(column(format, [cell]))).variable("T/v").read()).rejects.toThrow(/is not a/);
});

test("text outside the columns that is too much to remember is blanked, never repeated", async () => {
  const rows = Array.from({ length: 30_000 }, (_, row) => `7 note${row}`.padEnd(12));
  const file = await openFits(asciiFile([["v", "I1", 1]], rows));
  expect((await written(file)).toString("latin1", 5760).trimEnd()).toBe(
    "7".padEnd(12).repeat(30_000).trimEnd(),
  );
  expect(file.warnings).toEqual([expect.objectContaining({ omits: true })]);
});

test("a cell that is no number is refused by row, and NaN is read with a warning", async () => {
  const file = await openFits(column("F4.1", [" NaN", "****"]));
  expect([await valuesOf(file, "T/v", { count: [1] }), messages(file.warnings)]).toEqual([
    [NAN],
    [expect.stringMatching(/NaN or infinity/)],
  ]);
  await expect(file.variable("T/v").read()).rejects.toThrow(
    /HDU 1 \(T\), column 1, row 2, byte 5764: "\*\*\*\*" is not a number/,
  );
});

test.each([
  ["F12.4", (value) => value.toFixed(4)],
  [
    "E14.6",
    (value) =>
      value
        .toExponential(6)
        .toUpperCase()
        .replace(/([+-])(\d)$/, "$10$2"),
  ],
  ["I8", (value) => (Math.abs(value) < 100 ? "" : value.toFixed(0))],
])("the notes on an evenly written %s column do not grow with its rows", async (format, spell) => {
  const width = Number.parseInt(format.slice(1), 10);
  const bytes = column(
    format,
    Array.from({ length: 20_000 }, (_, row) => spell(Math.sin(row) * 1000).padStart(width)),
  );
  const file = await openFits(bytes);
  expect((await written(file)).equals(bytes)).toBe(true);
  expect((await file.table("T").origin.notes()).ascii.fields[0][1].length).toBeLessThan(6);
});

test("any values can be written as an ASCII table, and are read back exactly", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.double({ noDefaultInfinity: true }), fc.bigInt(-(2n ** 62n), 2n ** 62n)), {
        minLength: 1,
      }),
      async (rows) => {
        const [reals, integers] = [rows.map(([real]) => real), rows.map(([, whole]) => whole)];
        const dataset = buildDataset({
          tables: { T: { attributes: { XTENSION: "TABLE" }, columns: { reals, integers } } },
        });
        const file = await openFits(await written(dataset));
        expect([
          file.hdus[1].kind,
          await valuesOf(file, "T/reals"),
          (await valuesOf(file, "T/integers")).map(BigInt),
        ]).toEqual(["ascii-table", reals, integers]);
      },
    ),
    { seed: 1, numRuns: 100 },
  ));
