import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import {
  attributesOf,
  be,
  card,
  cdf,
  counting,
  extension,
  join,
  messages,
  primary,
  tableFile,
  valuesOf,
} from "../../../test/support/files.ts";
import { RARE_FILES } from "../../../test/support/rare-files.ts";
import { sample, scratch } from "../../../test/support/tools.ts";
import { buildDataset, convert, LossError, open, UsageError } from "../src/index.ts";
import { bytesAs, converted } from "./support.ts";

const bytesOf = (name) => readFileSync(sample(name));
const opened = async (input, to, options) => open(await bytesAs(input, to, options));
const names = (items) => items.map(({ name }) => name);
const path = scratch(afterAll);

describe("there and back, byte for byte", () => {
  test.each([
    ...["events.fits", "images.fits", "heap.fits"].flatMap((name) =>
      ["cdf1", "cdf2", "cdf5"].map((via) => [name, via, "fits"]),
    ),
    ["columns.fits", "cdf5", "fits"],
    ["climate.nc", "fits", "cdf1"],
    ["one-record.nc", "fits", "cdf2"],
    ["types.nc", "fits", "cdf5"],
    ["climate.nc", "cdf5", "cdf1"],
  ])("%s through %s", async (name, via, home) => {
    const back = await converted(await bytesAs(bytesOf(name), via), home);
    expect([back.bytes.equals(bytesOf(name)), back.notable]).toEqual([true, []]);
  });

  test.each([
    ["blank-padded text", tableFile([["s", "3A"]], [join("a  "), join("   ")])],
    ["text with both paddings", tableFile([["s", "3A"]], [join("a  "), join("b\0c")])],
    ["text that is not ASCII", tableFile([["s", "2A"]], [join("\xb0C")])],
    [
      "strings that end in NUL",
      tableFile([["s", "PA"]], [be("i4", 2, 0), be("i4", 1, 2)], { heap: join("a\0b") }),
    ],
    [
      "lists of bits and logicals",
      tableFile(
        [
          ["x", "PX"],
          ["l", "PL"],
        ],
        [be("i4", 3, 0, 2, 1)],
        { heap: [0b10100000, 84, 0] },
      ),
    ],
    [
      "columns of no width",
      tableFile(
        [
          ["a", "0A"],
          ["b", "0PJ"],
          ["c", "0X"],
          ["d", "B"],
        ],
        [[1]],
      ),
    ],
    [
      "twin and nameless columns",
      tableFile(
        [
          ["a", "B"],
          ["a", "B"],
          [null, "B"],
          ["A", "B"],
          ["x/y", "B"],
        ],
        [[1, 2, 3, 4, 5]],
      ),
    ],
    [
      "cards that were not applied",
      tableFile([["v", "2E"]], [be("f4", 1, 2)], {
        cards: [card("TNULL1", 3), card("TDIM1", "(3)"), card("TSCAL1", "x")],
      }),
    ],
    [
      "a 64-bit null marker",
      tableFile([["v", "K"]], [be("i8", 2n ** 63n - 1n), be("i8", 4)], {
        cards: [card("TNULL1", 2n ** 63n - 1n)],
      }),
    ],
    [
      "odd cards",
      primary([
        "T       = '\xb0C'",
        "HISTORY \xe9",
        "ODD     = NAN",
        card("DATE", "never"),
        card("A", 1),
        card("A", 2),
        "HIERARCH sciconv = 1",
      ]),
    ],
    [
      "wrong checksums",
      primary([card("CHECKSUM", "0123456789abcdef"), card("DATASUM", "5")], { axes: [1], data: [1] }),
    ],
  ])("%s through CDF-1", async (_title, bytes) => {
    expect((await bytesAs(await bytesAs(bytes, "cdf1"), "fits")).toString("latin1")).toBe(
      bytes.toString("latin1"),
    );
  });

  test.each(Object.entries(RARE_FILES))("%s through CDF-1, and compressed", async (_title, bytes) => {
    expect((await bytesAs(await bytesAs(bytes, "cdf1"), "fits")).toString("latin1")).toBe(
      bytes.toString("latin1"),
    );
    expect((await bytesAs(await bytesAs(bytes, "fits", { compress: "gzip" }), "fits")).equals(bytes)).toBe(
      true,
    );
  });

  test("a keyword named _Unsigned does not change the pixels", async () => {
    const bytes = join(
      primary(),
      extension("IMAGE", ["HIERARCH _Unsigned = 'true'"], { bitpix: 16, axes: [1], data: be("i2", -1) }),
    );
    expect([
      await valuesOf(await opened(bytes, "cdf1"), "HDU1"),
      await bytesAs(await bytesAs(bytes, "cdf1"), "fits"),
    ]).toEqual([[-1], bytes]);
  });

  test("residue does not pile up from hop to hop", async () => {
    const once = await bytesAs(bytesOf("images.fits"), "cdf5");
    expect((await bytesAs(await bytesAs(once, "cdf1"), "cdf5")).equals(once)).toBe(true);
  });

  test("residue does not grow with the rows", async () => {
    const residue = async (count) => {
      const rows = Array.from({ length: count }, (_, row) => be("i4", 1, 2 * row, 1, 2 * row + 1));
      const file = tableFile(
        [
          ["a", "PB"],
          ["b", "PB"],
        ],
        rows,
        { heap: Buffer.alloc(2 * count) },
      );
      expect((await bytesAs(await bytesAs(file, "cdf5"), "fits")).equals(file)).toBe(true);
      return (await opened(file, "cdf5")).attributes.get("sciconv").value.length;
    };
    expect(await residue(90_000)).toBe(await residue(50_000));
  });
});

test("a card named like a CF attribute does not become a BLANK on the way back", async () => {
  const cards = [card("BSCALE", 2), "HIERARCH missing_value = 1", "HIERARCH valid_max = 9"];
  const bytes = join(primary(), extension("IMAGE", cards, { axes: [2], data: [1, 2] }));
  expect(Buffer.from(await bytesAs(await bytesAs(bytes, "cdf5"), "fits")).equals(bytes)).toBe(true);
});

test("a source of the caller's may read synchronously", async () => {
  const bytes = bytesOf("events.fits");
  const read = (offset, target) => void bytes.copy(target, 0, offset);
  expect(await bytesAs({ name: "mine", size: bytes.length, read }, "cdf5")).toEqual(
    await bytesAs(bytes, "cdf5"),
  );
});

describe("FITS to netCDF", () => {
  test("one table keeps its names, with CF attributes", async () => {
    const file = await opened(bytesOf("events.fits"), "cdf5");
    expect(names(file.variables)).toEqual(["TIME", "ENERGY", "PHA", "DETECTOR"]);
    expect(attributesOf(file)).toMatchObject({ OBJECT: "Crab", EXPOSURE: 25, table_name: "EVENTS" });
    expect(attributesOf(file.variable("TIME"))).toEqual({ units: "s", _FillValue: Number.NaN });
  });

  test("several tables are prefixed, and lists are CF ragged arrays", async () => {
    const file = await opened(bytesOf("columns.fits"), "cdf5");
    expect(names(file.variable("NONE_START").dimensions)).toEqual(["NONE_row"]);
    expect([await valuesOf(file, "TYPES_list"), await valuesOf(file, "TYPES_list_count")]).toEqual([
      [1, 2, 3, 4],
      [3, 0, 1],
    ]);
    expect(attributesOf(file.variable("TYPES_list_count")).sample_dimension).toBe(
      file.variable("TYPES_list").dimensions[0].name,
    );
  });

  test("64-bit integers are narrowed only if that is exact", async () => {
    const file = (...values) => buildDataset({ variables: { n: values } });
    expect((await opened(file(-5n), "cdf2")).variable("n").type.kind).toBe("int32");
    expect(await valuesOf(await opened(file(2n ** 60n), "cdf2"), "n")).toEqual([2 ** 60]);
    await expect(converted(file(2n ** 60n + 1n), "cdf2")).rejects.toThrow(
      /variable n: CDF-2 cannot store these int64 values.*CDF-5/,
    );
    const { notable } = await converted(file(2n ** 60n + 1n), "cdf2", { lossy: true });
    expect(notable).toEqual([
      { kind: "lost", path: "/n", message: "its int64 values are rounded to float64" },
    ]);
    await expect(converted(file(2n ** 60n + 1n), "cdf2", { lossy: true, strict: true })).rejects.toThrow(
      LossError,
    );
  });

  test("a table is read once, unless it holds netCDF's default fill", async () => {
    const table = (last) =>
      tableFile(
        [
          ["a", "J"],
          ["b", "D"],
        ],
        Array.from({ length: 400_000 }, (_, row) =>
          join(be("i4", row < 399_999 ? row : last), be("f8", row)),
        ),
      );
    const source = counting(table(0));
    await convert(source, path("once.nc"));
    expect(source.bytesRead / source.size).toBeLessThan(1.01);
    await convert(table(-2147483647), path("again.nc"));
    const again = await open(readFileSync(path("again.nc")));
    expect([attributesOf(again.variable("a")), await valuesOf(again, "a", { start: [399_999] })]).toEqual([
      { _FillValue: -(2 ** 31) },
      [-2147483647],
    ]);
  });

  test("an HDU that cannot be read stops the conversion, unless the loss is accepted", async () => {
    const unknown = join(bytesOf("other-kinds.fits").toString("latin1").replace("'RICE_1  '", "'NEW_1   '"));
    await expect(converted(unknown, "cdf5")).rejects.toThrow(/HDU 2 \(TILES\): .*NEW_1.*--lossy/);
    const { bytes, notable } = await converted(unknown, "cdf5", { lossy: true });
    expect([
      notable.map(({ kind, path: where }) => `${kind} ${where}`),
      await valuesOf(await open(bytes), "LAST"),
    ]).toEqual([["lost /TILES"], [5, 6]]);
  });

  test("stray bytes at the end are a warning, and stop --strict unless they are zeros", async () => {
    const ending = (bytes) => join(bytesOf("events.fits"), bytes);
    expect((await converted(ending([1]), "cdf5")).notable.map(({ kind }) => kind)).toEqual(["warning"]);
    await expect(converted(ending([1]), "cdf5", { strict: true })).rejects.toThrow(LossError);
    expect((await converted(ending([0]), "cdf5", { strict: true })).notable.length).toBe(1);
  });
});

describe("netCDF to FITS", () => {
  test("grids become images, and the rest tables by first dimension", async () => {
    const file = await opened(bytesOf("climate.nc"), "fits");
    expect(names(file.variables)).toEqual(["air", "rain"]);
    expect(file.tables.map((table) => `${table.name}: ${names(table.columns)}`)).toEqual([
      "time: time,time_bounds,quality",
      "lat: lat",
      "lon: lon",
      "station: name,height",
      "SCALARS: crs",
    ]);
    expect((await valuesOf(file, "air")).slice(-2)).toEqual([302, Number.NaN]);
    expect(attributesOf(file)).toMatchObject({
      TITLE: "Made-up air temperature",
      Conventions: "CF-1.8",
      HISTORY: "line one\nline two",
    });
  });

  test("more than 999 columns are split over tables", async () => {
    const variables = Object.fromEntries(
      Array.from({ length: 1001 }, (_, index) => [
        `v${index}`,
        { dimensions: ["n"], values: Int16Array.of(index) },
      ]),
    );
    const original = await bytesAs(buildDataset({ variables }), "cdf1");
    const fits = await bytesAs(original, "fits");
    expect((await open(fits)).tables.map(({ columns }) => columns.length)).toEqual([999, 2]);
    expect((await bytesAs(fits, "cdf1")).equals(original)).toBe(true);
  });

  test("several missing values all become NaN, and come back distinct", async () => {
    const attributes = [
      ["_FillValue", "i2", be("i2", -1)],
      ["missing_value", "i2", be("i2", -2, -3)],
    ];
    const original = cdf({
      dimensions: [["x", 4]],
      variables: [{ name: "v", axes: [0], type: "i2", vsize: 8, at: 0, attributes }],
      data: be("i2", -3, -2, -1, 7),
    });
    expect(await valuesOf(await opened(original, "fits"), "x/v")).toEqual([
      Number.NaN,
      Number.NaN,
      Number.NaN,
      7,
    ]);
    expect(await bytesAs(await bytesAs(original, "fits"), "cdf1")).toEqual(original);
  });

  test.each([
    ["the default fill", [], 15 * 2 ** 119, /default fill, 9.96\d+e\+36, which FITS readers will not mask/],
    [
      "a missing_value that is not a float",
      [["missing_value", "f8", be("f8", -999.9)]],
      -999.9,
      /missing_value -999.9 is not exactly a float32/,
    ],
  ])("%s is carried as a number, with a warning", async (_title, attributes, value, warning) => {
    const { bytes, notable } = await converted(
      cdf({
        variables: [{ name: "v", axes: [], type: "f4", vsize: 4, at: 0, attributes }],
        data: be("f4", value),
      }),
      "fits",
    );
    expect([await valuesOf(await open(bytes), "SCALARS/v"), messages(notable)]).toEqual([
      [Math.fround(value)],
      [expect.stringMatching(warning)],
    ]);
  });

  test("NaNs of a variable's own stay apart from its fill value", async () => {
    const attributes = [["_FillValue", "f4", be("f4", -9)]];
    const original = cdf({
      dimensions: [["x", 2]],
      variables: [{ name: "v", axes: [0], type: "f4", vsize: 8, at: 0, attributes }],
      data: be("f4", Number.NaN, -9),
    });
    await convert(original, path("nans.fits"));
    expect(await bytesAs(path("nans.fits"), "cdf1")).toEqual(original);
  });

  test("text that is not ASCII keeps its bytes, with a warning", async () => {
    const { bytes, notable } = await converted(buildDataset({ variables: { city: ["Zürich"] } }), "fits");
    expect([await valuesOf(await open(bytes), "city/city"), messages(notable)]).toEqual([
      ["Zürich"],
      [expect.stringMatching(/not all printable ASCII/)],
    ]);
  });
});

describe("netCDF to netCDF", () => {
  const withFill = (fill) =>
    cdf({
      dimensions: [["x", 2]],
      variables: [{ name: "v", axes: [0], type: "i2", vsize: 4, at: 0, attributes: fill }],
      data: be("i2", -32767, 1),
    });

  test("adds nothing to a clean file", async () => {
    const file = await opened(withFill([]), "cdf5");
    expect([attributesOf(file), attributesOf(file.variable("v"))]).toEqual([{}, {}]);
  });

  test("casts a fill value of another type if that is exact, and otherwise renames it", async () => {
    const attributesAfter = async (value) =>
      (await opened(withFill([["_FillValue", "f8", be("f8", value)]]), "cdf5")).variable("v").attributes;
    expect([...(await attributesAfter(1))]).toEqual([["_FillValue", { type: { kind: "int16" }, value: 1 }]]);
    expect([...(await attributesAfter(Number.NaN)).keys()]).toEqual(["original_FillValue"]);
  });
});

describe("options and files", () => {
  test.each([
    ["events.fits", "a.NC", "cdf2"],
    ["images.fits", "b.nc", "cdf5"],
    ["climate.nc", "c.nc", "cdf1"],
    ["climate.nc", "d.FTS", "fits"],
    ["events.fits.gz", "e.nc.gz", "cdf2"],
  ])("%s to %s gives %s", async (input, output, to) => {
    expect((await convert(sample(input), path(output))).to).toBe(to);
    expect(readFileSync(path(output))[0] === 0x1f).toBe(output.endsWith(".gz"));
    const file = await open(path(output));
    await file.close();
    expect(file.format).toBe(to);
  });

  test(".nc means the variant that the data came from, through FITS too", async () => {
    expect((await convert(await bytesAs(bytesOf("climate.nc"), "fits"), path("home.nc"))).to).toBe("cdf1");
  });

  test("a .fz name compresses, and quantising is a loss that is reported", async () => {
    await convert(sample("images.fits"), path("images.FITS.FZ"));
    expect(readFileSync(path("images.FITS.FZ")).includes("RICE_1")).toBe(true);
    const options = { compress: "rice", quantize: 4 };
    const { notable } = await converted(bytesOf("images.fits"), "fits", options);
    expect(notable.map((entry) => `${entry.kind} ${entry.path}`)).toEqual(["lost /SCI_1", "lost /SCI_2"]);
    await expect(converted(bytesOf("images.fits"), "fits", { ...options, strict: true })).rejects.toThrow(
      LossError,
    );
    const wide = await converted(buildDataset({ variables: { PRIMARY: [1n] } }), "fits", {
      compress: "gzip",
    });
    expect(messages(wide.notable)).toEqual([expect.stringMatching(/left uncompressed/)]);
    await expect(convert(sample("images.fits"), path("x.fits.bz2"), { to: "fits" })).rejects.toThrow(
      /cannot write it/,
    );
  });

  test("without residue there is none, and that is a loss", async () => {
    const { bytes, notable } = await converted(bytesOf("events.fits"), "cdf5", { residue: false });
    expect([bytes.includes("sciconv\0"), notable.map(({ kind }) => kind)]).toEqual([false, ["lost"]]);
    expect(await valuesOf(await opened(bytes, "fits"), "row/TIME", { count: [2] })).toEqual([1000, 1000.25]);
  });

  test.each([
    [{ stirct: true }, /no option stirct/],
    [{ force: "yes" }, /force has the wrong type/],
    [{ to: "hdf4" }, /cannot write the format "hdf4"/],
    [{ compress: "rice", to: "cdf5" }, /compress does not apply/],
  ])("refuses the options %j", async (options, message) => {
    await expect(convert(sample("events.fits"), path("x.nc"), options)).rejects.toThrow(UsageError);
    await expect(convert(sample("events.fits"), path("x.nc"), options)).rejects.toThrow(message);
  });

  test("progress ends at the size of the output", async () => {
    const seen = [];
    const { bytes } = await converted(bytesOf("columns.fits"), "cdf5", {
      onProgress: (progress) => seen.push(progress),
    });
    expect(seen.at(-1)).toEqual({ done: bytes.length, total: bytes.length });
  });

  test("an abort midway leaves the old output, and no temporary file", async ({ onTestFinished }) => {
    const folder = scratch(onTestFinished);
    writeFileSync(folder("out.nc"), "old");
    const controller = new AbortController();
    const options = { force: true, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(convert(sample("images.fits"), folder("out.nc"), options)).rejects.toThrow(/abort/);
    expect([readdirSync(folder()), readFileSync(folder("out.nc"), "utf8")]).toEqual([["out.nc"], "old"]);
  });
});
