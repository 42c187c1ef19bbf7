import { readFileSync } from "node:fs";
import { DamagedInputError, decode } from "@sciconv/model";
import { typeName } from "@sciconv/model/internal";
import { describe, expect, onTestFinished, test } from "vitest";
import {
  attributesOf,
  be,
  card,
  counting,
  extension,
  hdu,
  join,
  messages,
  plain,
  primary,
  tableFile,
  valuesOf,
} from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { openFits } from "../src/index.ts";

const bytesOf = (name) => readFileSync(sample(name));
const pixels = (cards = [], more = {}) =>
  primary(cards, { bitpix: 16, axes: [2], data: be("i2", 1, 2), ...more });

describe("images", () => {
  test("every HDU gets a name, and keywords become typed attributes", async () => {
    const file = await openFits(bytesOf("images.fits"));
    expect(file.hdus.map(({ name }) => name).join()).toBe(
      "PRIMARY,SCI_1,EMPTY,SCI_2,SCALED,BYTES,SIGNED,U32,HDU8",
    );
    expect(attributesOf(file)).toMatchObject({
      EXPTIME: 1.5,
      FLAG: true,
      NOTHING: null,
      GAIN: [1.5, -2],
      BIG: 2n ** 62n + 1n,
      "ESO DET NAME": "chip one",
      COMMENT: "first\nsecond",
    });
    expect(attributesOf(file).NOTE).toBe(`${"a long string, ".repeat(9)}that's all`);
    expect([file.warnings, file.group("EMPTY").variables]).toEqual([[], []]);
  });

  test.each([
    ["PRIMARY", "uint16", [2, 3], [0, 1, 32768, 40000, 65534, 65535]],
    ["SIGNED", "int8", [3], [-128, -127, 127]],
    ["U32", "uint32", [2], [0, 2 ** 32 - 1]],
  ])("%s is exactly %s", async (name, kind, shape, values) => {
    const variable = (await openFits(bytesOf("images.fits"))).variable(name);
    expect([variable.type.kind, variable.shape, plain(await variable.read())]).toEqual([kind, shape, values]);
    expect(variable.attributes.has("add_offset")).toBe(false);
  });

  test("scaled pixels are read as stored, and decoded on request", async () => {
    const variable = (await openFits(bytesOf("images.fits"))).variable("SCALED");
    expect(attributesOf(variable)).toEqual({ scale_factor: 0.5, add_offset: 10, _FillValue: -32768 });
    expect(plain(decode(variable, await variable.read()))).toEqual([Number.NaN, 10, 11, 12]);
  });

  test("BLANK on unsigned pixels names a stored number; on floats, nothing", async () => {
    const unsigned = await openFits(pixels([card("BZERO", 32768), card("BLANK", 0)]));
    expect(attributesOf(unsigned.variable("PRIMARY"))).toEqual({ _FillValue: 32768 });
    const floats = await openFits(pixels([card("BLANK", 1)], { bitpix: -32, data: be("f4", 1, 2) }));
    expect([attributesOf(floats.variable("PRIMARY")), attributesOf(floats)]).toEqual([{}, { BLANK: 1 }]);
    expect(messages(floats.warnings)).toEqual([expect.stringMatching(/BLANK applies to integers only/)]);
  });
});

describe("binary tables", () => {
  test.each([
    ["flag", "boolean", [3], [1, 0, 1]],
    ["bits", "bit", [3, 11], Array.from({ length: 33 }, (_, index) => Number(index % 3 === 0))],
    ["u8", "uint8", [3], [0, 128, 255]],
    ["u16", "uint16", [3], [0, 1, 65535]],
    ["i64", "int64", [3], [-(2n ** 63n), 2n ** 53n + 1n, 2n ** 63n - 1n]],
    ["u64", "uint64", [3], [0n, 2n ** 63n, 2n ** 64n - 1n]],
    ["name", "text(6)", [3], ["a", "", "sixsix"]],
    ["words", "text(3)", [3, 2], ["ab", "c", "", "def", "g", "h"]],
    ["matrix", "float32", [3, 2, 3], Array.from({ length: 18 }, (_, index) => index)],
    ["z", "complex64", [3], [1, 2, 3, -4, 0, 0]],
    ["zz", "complex128", [3, 2], [0, 1, 2, 0, 3, 0, 0, 4, 5, 0, 6, 0]],
    ["list", "ragged<int32>", [3], { offsets: [0, 3, 3, 4], values: [1, 2, 3, 4] }],
    ["wide", "ragged<float64>", [3], { offsets: [0, 0, 1, 3], values: [0.5, 1.5, 2.5] }],
  ])("column %s is %s", async (name, type, shape, values) => {
    const column = (await openFits(bytesOf("columns.fits"))).table("TYPES").column(name);
    expect([typeName(column.type), column.shape, plain(await column.read())]).toEqual([type, shape, values]);
  });

  test("slices reach into bits, cells and lists", async () => {
    const file = await openFits(bytesOf("columns.fits"));
    expect(await valuesOf(file, "TYPES/bits", { start: [1, 7], count: [2, 2], step: [1, 3] })).toEqual([
      1, 1, 0, 0,
    ]);
    expect(await valuesOf(file, "TYPES/matrix", { start: [0, 1, 2], step: [2, 1, 1] })).toEqual([5, 17]);
    expect(await valuesOf(file, "TYPES/list", { step: [2] })).toEqual({
      offsets: [0, 3, 4],
      values: [1, 2, 3, 4],
    });
  });

  test("column keywords belong to their column, and types survive without rows", async () => {
    const file = await openFits(bytesOf("events.fits.gz"));
    onTestFinished(() => file.close());
    const events = file.table("EVENTS");
    expect(attributesOf(events.column("ENERGY"))).toEqual({ units: "keV", TDISP: "F6.2" });
    expect(attributesOf(events.column("PHA"))).toEqual({ _FillValue: -1, TLMIN: 0 });
    expect(attributesOf(events)).toEqual({ EXPOSURE: 25 });
    expect(await (await openFits(bytesOf("columns.fits"))).variable("NONE/N").read()).toEqual(
      new Uint16Array(0),
    );
  });

  test("a scan reads the rows once, and opening reads none", async () => {
    const rows = Array.from({ length: 20_000 }, (_, row) => be("i4", row, -row, 7));
    const source = counting(
      tableFile(
        [
          ["a", "J"],
          ["b", "J"],
          ["c", "J"],
        ],
        rows,
      ),
    );
    const table = (await openFits(source)).table("T");
    expect(source.bytesRead).toBeLessThan(25_000);
    source.bytesRead = 0;
    let total = 0;
    for await (const { columns } of table.scan({ batchRows: 7000 }))
      total += columns.get("a").at(-1) - columns.get("b").at(-1);
    expect([total, source.bytesRead]).toEqual([2 * (6999 + 13999 + 19999), 240_000]);
  });

  test("logicals keep undefined apart; byte 1 warns and other bytes are damage", async () => {
    const file = await openFits(tableFile([["v", "L"]], [[84], [70], [0], [1], [65]]));
    expect([await valuesOf(file, "T/v", { count: [3] }), file.warnings]).toEqual([[1, 0, -1], []]);
    expect([await valuesOf(file, "T/v", { start: [3], count: [1] }), file.warnings.length]).toEqual([[1], 1]);
    await expect(file.variable("T/v").read()).rejects.toThrow(/column 1: a logical value is the byte 65/);
  });

  test("unnamed, twin, zero-width and badly shaped columns are all kept", async () => {
    const columns = [
      [null, "B"],
      ["x", "B"],
      ["x", "0D"],
      ["s", "6A"],
    ];
    const file = await openFits(
      tableFile(columns, [join([1, 2], "ab\0cd ")], { cards: [card("TDIM4", "(1)")] }),
    );
    expect(file.table("T").columns.map(({ name, shape }) => [name, shape])).toEqual([
      ["col1", [1]],
      ["x", [1]],
      ["x_2", [1, 0]],
      ["s", [1]],
    ]);
    expect(await valuesOf(file, "T/s")).toEqual(["ab"]);
    expect(messages(file.warnings)).toEqual([
      expect.stringMatching(/shares the name x/),
      expect.stringMatching(/TDIM4 does not describe/),
    ]);
  });

  test("THEAP, lists of bits, strings and unsigned numbers", async () => {
    const heap = join("gap!", [0b10100000, 0b11000000], "hi", be("i2", -32768, 32767));
    const cards = [card("THEAP", 28), card("TZERO3", 32768)];
    const file = await openFits(
      tableFile(
        [
          ["x", "PX"],
          ["a", "1PA(2)"],
          ["u", "PI"],
        ],
        [be("i4", 10, 0, 2, 2, 2, 4)],
        { heap, cards },
      ),
    );
    expect((await valuesOf(file, "T/x")).values).toEqual([1, 0, 1, 0, 0, 0, 0, 0, 1, 1]);
    expect([await valuesOf(file, "T/a"), (await valuesOf(file, "T/u")).values]).toEqual([["hi"], [0, 65535]]);
  });

  test("a descriptor outside the heap is refused by row", async () => {
    const file = await openFits(
      tableFile([["v", "PJ"]], [be("i4", 1, 0), be("i4", 2 ** 30, 0)], { heap: be("i4", 5) }),
    );
    expect((await valuesOf(file, "T/v", { count: [1] })).values).toEqual([5]);
    await expect(file.variable("T/v").read()).rejects.toThrow(
      /HDU 1 \(T\), column 1, row 2, byte 5768: its 1073741824 items/,
    );
  });
});

describe("odd files", () => {
  const outOfOrder = [card("SIMPLE", true), card("NAXIS", 1), card("BITPIX", 16), card("NAXIS1", 2)];
  test.each([
    ["an unfilled last block", pixels().subarray(0, 2884), /lacks 2876 bytes of fill/],
    ["zero blocks at the end", join(pixels(), Buffer.alloc(2880)), /2880 bytes after the last HDU/],
    ["stray bytes at the end", join(pixels(), "\n"), /1 bytes after the last HDU/],
    ["a degree sign", pixels(["T       = 5 / \xb0C"]), /T card holds bytes that are not printable/],
    ["a header filled with NULs", pixels().fill(0, 400, 2880), /not filled with blanks/],
    ["required cards out of order", hdu(outOfOrder, be("i2", 1, 2)), /out of order/],
    ["a surplus axis", pixels([card("NAXIS2", 9)]), /NAXIS2 is ignored/],
    [
      "a real NAXIS1",
      join(
        pixels()
          .toString("latin1")
          .replace("NAXIS1  =                    2", "NAXIS1  =                   2."),
      ),
      /NAXIS1 is written as a real/,
    ],
  ])("%s gives the values and one warning", async (_title, bytes, warning) => {
    const file = await openFits(bytes);
    expect([await valuesOf(file, "PRIMARY"), messages(file.warnings), file.refused]).toEqual([
      [1, 2],
      [expect.stringMatching(warning)],
      [],
    ]);
  });

  test("a cut download opens with a warning, and absent bytes are refused", async () => {
    const file = await openFits(pixels().subarray(0, 2883));
    expect(messages(file.warnings)).toEqual([
      "the file is cut short: it should have 5760 bytes but has 2883",
    ]);
    expect(await valuesOf(file, "PRIMARY", { count: [1] })).toEqual([1]);
    await expect(file.variable("PRIMARY").read()).rejects.toThrow(DamagedInputError);
  });

  test("a header that claims terabytes allocates nothing", async () => {
    const file = await openFits(primary([], { bitpix: 64, axes: [10 ** 6, 10 ** 6] }));
    await expect(file.variable("PRIMARY").read()).rejects.toThrow(/cut short/);
  });

  test.each([
    ["cut in its header", extension("IMAGE", []).subarray(0, 100), /HDU 1, byte 5760: the file is cut short/],
    [
      "with an unreadable size",
      extension("IMAGE", [], { axes: ["many"] }),
      /HDU 1, byte 6000: NAXIS1 cannot be 'many/,
    ],
    [
      "whose columns do not fill its rows",
      tableFile([["v", "J"]], [be("i8", 1)]).subarray(2880),
      /columns take 4 bytes per row, but NAXIS1 is 8/,
    ],
    [
      "with an unknown format",
      tableFile([["v", "4Z"]], [be("i4", 1)]).subarray(2880),
      /TFORM1 = "4Z" is not a column format/,
    ],
  ])("an extension %s is refused alone", async (_title, bytes, message) => {
    const file = await openFits(join(pixels(), bytes));
    expect(await valuesOf(file, "PRIMARY")).toEqual([1, 2]);
    expect(file.refused.map(({ error }) => [error.code, error.message])).toEqual([
      ["damaged", expect.stringMatching(message)],
    ]);
  });

  test("HDUs of every kind are found one after another", async () => {
    const file = await openFits(bytesOf("other-kinds.fits"));
    expect(file.hdus.map(({ kind }) => kind)).toEqual(["image", "ascii-table", "compressed-image", "image"]);
    expect([
      await valuesOf(file, "TEXT/N"),
      await valuesOf(file, "TILES", { start: [7, 6] }),
      await valuesOf(file, "LAST"),
    ]).toEqual([
      [1, 22],
      [62, 63],
      [5, 6],
    ]);
  });
});
