import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { decode } from "@sciconv/model";
import { describe, expect, test } from "vitest";
import { attributesOf, be, counting, join, messages, plain, valuesOf } from "../../../test/support/files.ts";
import { BLOCKS, INDEXES, MAPS, mdvFile, NOON, PLAIN_FILES } from "../../../test/support/mdv-files.ts";
import { sample } from "../../../test/support/tools.ts";
import { openMdv } from "../src/index.ts";

const opened = (file) => openMdv(mdvFile(file));
const withField = (field) => opened({ fields: [field] });
const physical = async (file, name) => plain(decode(file.variable(name), await file.variable(name).read()));
const axesOf = (variable) => variable.dimensions.map(({ name }) => name);

describe("storage", () => {
  const values = [...Array(9).fill(7), 255, 1, 2, ...Array(12).fill(255), ...Array(12).keys()];
  const levels = [1, 2, 3];

  test.each([
    ["plain", {}],
    ["gzip", { blocks: [BLOCKS.gzip] }],
    ["zlib", { blocks: [BLOCKS.zlib], compression_type: 3 }],
    ["RLE8", { blocks: [BLOCKS.rle8], compression_type: 1 }],
    ["the encoding of the 1990s", { blocks: [BLOCKS.littleRle8], compression_type: 0, encoding_type: 10 }],
    ["a method for each plane", { blocks: [BLOCKS.plain, BLOCKS.zlib, BLOCKS.rle8] }],
    ["LZO that left every plane plain", { blocks: [BLOCKS.plain], compression_type: 2 }],
    ["one gzip volume", { blocks: BLOCKS.gzip, compression_type: 6 }],
    ["one volume left plain", { blocks: BLOCKS.plain, compression_type: 6 }],
    ["a little-endian index", { blocks: [BLOCKS.gzip], index: INDEXES.little }],
    ["a useless index", { blocks: [BLOCKS.gzip], index: INDEXES.zeros }],
    ["64-bit blocks and index", { blocks: [BLOCKS.wideGzip], index: INDEXES.wide }],
    ["plain data said to be compressed", { compression_type: 5 }],
    ["an unknown compression code", { compression_type: 42 }],
  ])("%s is read without a word", async (_, field) => {
    const file = await withField({ values, levels, ...field });
    expect(
      await valuesOf(file, "F", { start: [0, 2, 1, 1], count: [1, 1, 2, 2], step: [1, 1, 1, 2] }),
    ).toEqual([5, 7, 9, 11]);
    expect(await valuesOf(file, "F")).toEqual(values);
    expect([file.warnings, file.refused]).toEqual([[], []]);
    await file.close();
  });

  test("bzip2 planes, in a file inside gzip", async () => {
    const file = await openMdv(gzipSync(readFileSync(sample("radar.mdv"))));
    expect(await valuesOf(file, "DBZ")).toEqual(Array.from({ length: 40 }, (_, index) => 6 * index));
    await file.close();
  });

  test.each([["big"], ["little"]])(
    "one level is read without the others, by a %s-endian index",
    async (order) => {
      const source = counting(
        mdvFile({
          fields: [
            { nx: 50, ny: 40, levels: [...Array(20).keys()], blocks: [BLOCKS.plain], index: INDEXES[order] },
          ],
        }),
      );
      const file = await openMdv(source);
      const before = source.bytesRead;
      await file.variable("F").read({ start: [0, 17, 0, 0], count: [1, 1, 40, 50] });
      expect([before < 3000, source.bytesRead - before < 2100]).toEqual([true, true]);
    },
  );

  test("an unknown marker spoils its own level only, and is named", async () => {
    const file = await withField({ levels, blocks: [BLOCKS.gzip, BLOCKS.unknown, BLOCKS.gzip] });
    expect(await valuesOf(file, "F", { start: [0, 2, 2, 2] })).toEqual([34, 35]);
    await expect(file.variable("F").read()).rejects.toThrow(
      /field F, level 1, byte \d+: the marker 0x12345678/,
    );
  });

  test("planes with gaps between them are found through the index", async () => {
    const file = await withField({ levels, blocks: [(plane) => join(BLOCKS.zlib(plane), "gap!")] });
    expect(await valuesOf(file, "F")).toEqual([...Array(36).keys()]);
  });

  test("a field in LZO or an unknown encoding is refused by name, and the rest is read", async () => {
    const file = await opened({
      fields: [
        { field_name: "A", blocks: [BLOCKS.plain, BLOCKS.lzo], compression_type: 2 },
        { field_name: "B", encoding_type: 4 },
        {},
      ],
    });
    expect(file.refused.map(({ path, error }) => [path, error.code, error.reason])).toEqual([
      ["/A", "unsupported", expect.stringContaining("LZO")],
      ["/B", "unsupported", expect.stringContaining("encoding_type, 4")],
    ]);
    expect(await valuesOf(file, "F")).toHaveLength(24);
  });
});

describe("damage", () => {
  const spoilt = (blocks, at) => (plane) => {
    const bytes = blocks(plane);
    bytes[(at + bytes.length) % bytes.length] ^= 1;
    return bytes;
  };

  test.each([
    [{ blocks: [spoilt(BLOCKS.gzip, -6)] }, "level 0, byte 2484: its gzip data is damaged"],
    [{ blocks: [spoilt(BLOCKS.zlib, -1)] }, "its zlib data is damaged"],
    [{ blocks: [spoilt(BLOCKS.rle8, 19)] }, "its rle8 data is damaged"],
    [{ blocks: spoilt(BLOCKS.gzip, -6), compression_type: 6 }, "its gzip data is damaged"],
    [{ blocks: [spoilt(BLOCKS.gzip, 7)] }, "its block holds 13 bytes, but the grid needs 12"],
    [{ blocks: [BLOCKS.gzip], volume_size: 90 }, "but volume_size ends it"],
  ])("%# gives no values", async (field, message) => {
    const file = await withField(field);
    await expect(file.variable("F").read()).rejects.toMatchObject({
      code: "damaged",
      message: expect.stringContaining(message),
    });
  });

  test.each([
    [{ volume_size: 23 }, "its volume_size is 23, but the grid needs 24"],
    [{ nz: 123 }, "its grid cannot be 4 by 3 by 123"],
    [{ field_data_offset: -4 }, "cannot take 24 bytes from byte -4"],
    [
      {
        nx: 30000,
        ny: 30000,
        values: [0, 0],
        blocks: [() => join(be("i4", 0xf7f7f7f7, 9e8, 28, 4, 0, 0), "tiny")],
      },
      "4 bytes cannot hold 900000000",
    ],
  ])("%j is refused on opening", async (field, message) => {
    expect((await withField(field)).refused[0].error.message).toContain(message);
  });

  test("a cut file shows its headers and whole levels, and says what is absent", async () => {
    const whole = mdvFile({ fields: [{ blocks: [BLOCKS.gzip] }] });
    const file = await openMdv(whole.subarray(0, -14));
    expect(messages(file.warnings)).toEqual([expect.stringContaining("(10 are absent)")]);
    expect(await valuesOf(file, "F", { count: [1, 1, 1, 2] })).toEqual([0, 1]);
    await expect(file.variable("F").read()).rejects.toThrow("(10 are absent)");
  });

  test.each([
    [mdvFile().subarray(0, 500), "master header: the file is cut short"],
    [mdvFile({ master: { n_fields: 2 ** 30 } }), "field headers: the file is cut short"],
    [mdvFile({ master: { n_chunks: -1 } }), "there cannot be -1"],
    [
      mdvFile({ master: { vlevel_hdr_offset: 1024 } }),
      "vlevel header 0, byte 1024: its struct_id is 14143, not 14144",
    ],
    [join('<?xml version="1.0"?>\n<mdv version="1.0">'), "MDV-XML"],
  ])("headers that cannot be read: %#", (bytes, message) => expect(openMdv(bytes)).rejects.toThrow(message));
});

describe("meaning", () => {
  test("bad and missing are both masked, and stay distinct", async () => {
    const file = await opened(PLAIN_FILES.encodings);
    expect(attributesOf(file.variable("shorts"))).toMatchObject({ _FillValue: 65535, missing_value: 65534 });
    expect((await physical(file, "bytes")).slice(0, 3)).toEqual([Number.NaN, Number.NaN, 95]);
    expect((await physical(file, "floats")).slice(0, 6)).toEqual([
      Number.NaN,
      Number.NaN,
      Number.NaN,
      -0,
      0,
      1,
    ]);
    expect((await physical(file, "unmarked")).some(Number.isNaN)).toBe(false);
  });

  test("colours are not scaled, and logarithms say what they are", async () => {
    const file = await opened(PLAIN_FILES.encodings);
    expect((await physical(file, "colours")).slice(0, 4)).toEqual([0xffffffff, 0xff0000ff, 0x80000001, 0]);
    expect(attributesOf(file.variable("logs"))).toMatchObject({
      units: "ln(re 1 mm/h)",
      mdv_transform_type: 1,
    });
    expect(file.warnings).toEqual([]);
  });

  test("fields share a grid's axes only if they have the same grid", async () => {
    const file = await opened({
      fields: [
        { field_name: "A" },
        { field_name: "B", levels: [5] },
        { field_name: "C", ...MAPS.flat },
        { field_name: "D", grid_minx: 2 },
      ],
    });
    expect(["A", "B", "C", "D"].map((name) => axesOf(file.variable(name)).join(" "))).toEqual([
      "time z y x",
      "time z_2 y x",
      "time z y_2 x_2",
      "time z y x_3",
    ]);
    expect([await valuesOf(file, "x_2"), attributesOf(file.variable("C")).grid_mapping]).toEqual([
      [-900, -450, 0, 450],
      "crs_2",
    ]);
  });

  test("every field keeps its place, and only a renaming is warned of", async () => {
    const file = await opened(PLAIN_FILES.names);
    expect(file.variables.slice(0, 6).map(({ name }) => name)).toEqual([
      "a/b c",
      "a/b c_2",
      "field_2",
      "time",
      "z",
      "sixteen_letters_",
    ]);
    expect(axesOf(file.variable("z"))).toEqual(["time_2", "z_2", "y", "x"]);
    expect(messages(file.warnings)).toEqual(["a second field is named a/b c; it is read as a/b c_2"]);
  });

  test("unfamiliar codes are kept and warned of, and give no units or positions", async () => {
    const file = await withField({ proj_type: 77, vlevel_type: 55 });
    expect(messages(file.warnings)).toEqual([
      expect.stringContaining("code 77"),
      expect.stringContaining("code 55"),
    ]);
    expect(attributesOf(file.variable("F"))).toEqual({ _FillValue: 0, mdv_proj_type: 77 });
    expect(
      file.variables.filter(({ attributes }) => attributes.has("units")).map(({ name }) => name),
    ).toEqual(["time"]);
  });

  test("without vlevel headers the levels are evenly spaced, and of the master's kind", async () => {
    const file = await opened(PLAIN_FILES.noVlevels);
    expect([await valuesOf(file, "z"), attributesOf(file.variable("z")).units]).toEqual([
      [1000, Math.fround(999.9)],
      "hPa",
    ]);
  });

  test("valid, generation and lead time", async () => {
    const forecast = await opened(PLAIN_FILES.forecast);
    const times = ["time", "forecast_reference_time", "forecast_period"].map((name) =>
      valuesOf(forecast, name),
    );
    expect(await Promise.all(times)).toEqual([[NOON], [NOON - 7200], [7200]]);
    const observed = await opened({
      master: { time_gen: NOON + 60 },
      fields: [{ forecast_delta: -2147483647 }],
    });
    expect(attributesOf(observed.variable("F")).coordinates).toBe("generation_time");
    expect(await valuesOf(await opened(PLAIN_FILES.nextEpoch), "time")).toEqual([2 ** 32 - 5]);
  });

  test("a radar's axes, parameters and angles", async () => {
    const file = await openMdv(readFileSync(sample("radar.mdv")));
    expect(axesOf(file.variable("VEL"))).toEqual(["time", "elevation", "azimuth", "range"]);
    expect(axesOf((await withField({ proj_type: 13, vlevel_type: 17 })).variable("F"))).toEqual([
      "time",
      "azimuth",
      "elevation",
      "range",
    ]);
    expect(attributesOf(file)).toMatchObject({
      radar_id: 7,
      radar_scan_mode: 8,
      radar_wavelength_cm: 5,
      radar_prt2_s: 10.5,
      radar_name: "DEMO",
    });
    expect([await valuesOf(file, "radar_elevation"), await valuesOf(file, "chunk_2")]).toEqual([
      [0.5, 1.5, 2.5],
      [0, 255, 97, 98, 99],
    ]);
  });

  test("64-bit headers keep their precision", async () => {
    const file = await opened(PLAIN_FILES.wide);
    expect(file.variables[0]).toMatchObject({
      name: "a name of more than sixteen letters",
      shape: [1, 130, 3, 4],
    });
    expect([(await valuesOf(file, "x"))[1], await valuesOf(file, "time")]).toEqual([-899.9, [2 ** 32 + 5]]);
  });
});
