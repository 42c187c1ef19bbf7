import { readFileSync } from "node:fs";
import { buildDataset, UnsupportedError } from "@sciconv/model";
import { createDataset, createTable, createVariable } from "@sciconv/model/internal";
import { expect, test } from "vitest";
import { be, card, join, messages, primary, tableFile, valuesOf } from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { planTable } from "../src/bintable/plan.ts";
import { openFits } from "../src/index.ts";
import { written } from "./support.ts";

const copied = async (bytes) => written(await openFits(bytes));
const lists = (rows, heap, cards) =>
  tableFile(
    [
      ["a", "PB"],
      ["b", "PB"],
    ],
    rows.map((row) => be("i4", ...row)),
    { heap: join(heap), cards },
  );

test.each(["events.fits", "images.fits", "columns.fits", "heap.fits"])(
  "%s is copied byte for byte",
  async (name) => {
    const bytes = readFileSync(sample(name));
    expect((await copied(bytes)).equals(bytes)).toBe(true);
  },
);

test.each([
  [
    "row by row",
    lists(
      [
        [1, 0, 2, 1],
        [0, 3, 1, 3],
      ],
      "abcd",
    ),
  ],
  [
    "row by row, columns swapped",
    lists(
      [
        [1, 2, 2, 0],
        [1, 4, 1, 3],
      ],
      "abcde",
    ),
  ],
  [
    "with empty lists at zero",
    lists(
      [
        [1, 0, 0, 0],
        [0, 0, 2, 1],
        [1, 3, 0, 0],
      ],
      "abcd",
    ),
  ],
  [
    "backwards",
    lists(
      [
        [1, 3, 1, 2],
        [1, 1, 1, 0],
      ],
      "abcd",
    ),
  ],
  ["with dead bytes and a gap", lists([[1, 2, 1, 5]], "gap!..a..b..", [card("THEAP", 20)])],
])("a heap %s is copied byte for byte", async (_title, bytes) => {
  expect((await copied(bytes)).equals(bytes)).toBe(true);
});

const SHARING = lists(
  [
    [2, 0, 2, 1],
    [2, 0, 0, 0],
  ],
  [1, 2, 3],
);

test("lists that share heap space go on sharing it", async () => {
  expect((await copied(SHARING)).equals(SHARING)).toBe(true);
});

test("an edit to a list that shared heap space changes no other list", async () => {
  const table = (await openFits(SHARING)).table("T");
  const edited = buildDataset({ tables: { T: { columns: { b: [Uint8Array.of(9, 3), Uint8Array.of()] } } } });
  const columns = [
    table.columns[0],
    createVariable({ ...table.columns[1], reader: edited.variable("T/b").reader }),
  ];
  const parts = { dimensions: [], variables: [], groups: [], attributes: new Map() };
  const copy = await openFits(
    await written(createDataset({ ...parts, tables: [createTable({ ...table, columns })] })),
  );
  expect([(await valuesOf(copy, "T/a")).values, (await valuesOf(copy, "T/b")).values]).toEqual([
    [1, 2, 1, 2],
    [9, 3],
  ]);
});

test("a heap that is too irregular to remember keeps its values, with a warning", async () => {
  const file = await openFits(lists(Array(3000).fill([2, 0, 1, 1]), [1, 2]));
  const copy = await openFits(await written(file));
  expect((await valuesOf(copy, "T/a")).values).toEqual(Array(3000).fill([1, 2]).flat());
  expect(messages(file.warnings)).toEqual([expect.stringMatching(/too irregularly/)]);
});

test("cards that break the rules keep their bytes, and absent fill is written", async () => {
  const bytes = primary(
    ["T       = '\xb0C' / \xe9", "HISTORY a\nb", "ODD     = NAN", "lower   = 1", card("BLANK", 300)],
    { axes: [1], data: [7] },
  );
  expect((await copied(bytes.subarray(0, 2881))).equals(bytes)).toBe(true);
});

test("many short lists and one larger than a batch", async () => {
  const rows = Array.from({ length: 10_000 }, (_, row) =>
    Int32Array.from({ length: row === 5000 ? 600_000 : row % 4 }, (_, index) => row + index),
  );
  const dataset = buildDataset({ tables: { T: { columns: { v: rows } } } });
  const [before, after] = [
    await dataset.variable("T/v").read(),
    await (await openFits(await written(dataset))).variable("T/v").read(),
  ];
  expect(Buffer.from(after.values.buffer).equals(Buffer.from(before.values.buffer))).toBe(true);
  expect(after.offsets).toEqual(before.offsets);
});

test.each([
  [2 ** 29 - 1, "1PJ(536870911)"],
  [2 ** 29, "1QJ(536870912)"],
])("a list of %i integers is described by %s", async (length, format) => {
  const rows = { name: "row", size: 1 };
  const reader = { read: async () => ({ form: "list", offsets: Float64Array.of(0, length) }) };
  const column = createVariable({
    name: "v",
    type: { kind: "ragged", element: { kind: "int32" } },
    dimensions: [rows],
    attributes: new Map(),
    reader,
  });
  const { slots } = await planTable(
    createTable({ name: "T", rows, dimensions: [rows], columns: [column], attributes: new Map() }),
    undefined,
  );
  expect(slots.find(({ keyword }) => keyword === "TFORM1").value.value).toBe(format);
});

test("a dataset with a refused HDU is not written in part", async () => {
  await expect(copied(join(readFileSync(sample("images.fits")).subarray(0, -2880)))).rejects.toThrow(
    /cut short/,
  );
  expect(
    (
      await written(
        createDataset({ dimensions: [], variables: [], tables: [], groups: [], attributes: new Map() }),
      )
    ).length,
  ).toBe(2880);
});

test.each([
  [{ variables: { v: ["text"] } }, /image cannot hold text/],
  [
    { variables: { v: { values: Uint16Array.of(1), attributes: { scale_factor: 2 } } } },
    /attribute scale_factor/,
  ],
  [{ attributes: { NAXIS1: 5 } }, /attribute NAXIS1/],
  [{ attributes: { A: "é" } }, /does not fit a FITS card/],
  [{ attributes: { A: Number.NaN } }, /does not fit a FITS card/],
  [
    { tables: { t: { columns: { v: { values: [1], attributes: { calendar: "x" } } } } } },
    /no column keyword/,
  ],
  [{ groups: { g: { variables: { v: [1] } } } }, /no nested groups/],
])("refuses what does not fit: case %#", async (init, message) => {
  await expect(written(buildDataset(init))).rejects.toThrow(UnsupportedError);
  await expect(written(buildDataset(init))).rejects.toThrow(message);
});
