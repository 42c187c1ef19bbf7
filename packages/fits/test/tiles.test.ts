import { readFileSync } from "node:fs";
import { buildDataset, DamagedInputError, decode, UsageError } from "@sciconv/model";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  be,
  card,
  counting,
  extension,
  join,
  messages,
  plain,
  primary,
  valuesOf,
} from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { openFits } from "../src/index.ts";
import { decodeRice, encodeRice } from "../src/tiles/codecs/rice.ts";
import { written } from "./support.ts";

const packed = readFileSync(sample("tiles.fits.fz"));
/** What make.py compressed. */
const PIXELS = Array.from({ length: 20 * 23 }, (_, index) => (index * index) % 251);

/** One compressed image of two 16-bit pixels, from its tile's columns. */
function oneTile(cards, columns, { bitpix = 16, method = "NOCOMPRESS" } = {}) {
  let heap = Buffer.alloc(0);
  const row = columns.map(([, format, bytes]) => {
    if (!format.includes("P")) return bytes;
    heap = join(heap, bytes);
    return be("i4", bytes.length / { B: 1, I: 2, E: 4 }[format.at(-1)], heap.length - bytes.length);
  });
  const described = columns.flatMap(([name, format], index) => [
    card(`TTYPE${index + 1}`, name),
    card(`TFORM${index + 1}`, format),
  ]);
  const image = [
    card("ZIMAGE", true),
    card("ZCMPTYPE", method),
    card("ZBITPIX", bitpix),
    card("ZNAXIS", 1),
    card("ZNAXIS1", 2),
    card("EXTNAME", "I"),
  ];
  const all = [card("TFIELDS", columns.length), ...described, ...image, ...cards];
  return join(
    primary(),
    extension("BINTABLE", all, {
      axes: [join(...row).length, 1],
      pcount: heap.length,
      data: join(...row, heap),
    }),
  );
}

describe("reading", () => {
  test.each(["RICE_1", "GZIP_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1"])(
    "%s is an ordinary image",
    async (name) => {
      const variable = (await openFits(packed)).variable(name);
      expect([
        variable.type.kind,
        variable.shape,
        [...variable.attributes.keys()].filter((key) => !key.startsWith("FZ")),
        plain(await variable.read()),
      ]).toEqual(["int16", [20, 23], [], PIXELS]);
    },
  );

  test("quantised floats are within half a step, and keep NaN and zero", async () => {
    const values = await valuesOf(await openFits(packed), "QUANTISED");
    expect([values[0], values[5]]).toEqual([0, Number.NaN]);
    expect(Math.max(...values.map((value, index) => Math.abs(value - PIXELS[index]) || 0))).toBeCloseTo(
      0.25,
      1,
    );
  });

  test("a compressed table is an ordinary table, with lists and slices", async () => {
    const file = await openFits(packed);
    expect([
      file.hdus.at(-1).kind,
      await valuesOf(file, "ROWS/n", { start: [7], count: [3], step: [200] }),
    ]).toEqual(["compressed-table", [7, 207, 407]]);
    expect(await valuesOf(file, "ROWS/list", { start: [1], count: [2] })).toEqual({
      offsets: [0, 20, 60],
      values: [...Array(20).fill(1), ...Array(40).fill(2)],
    });
  });

  test("a slice reads only the tiles that it touches", async () => {
    const values = Int32Array.from({ length: 600 * 600 }, (_, index) => Math.imul(index, 2654435761) >> 12);
    const dataset = buildDataset({
      dimensions: { y: 600 },
      variables: { I: { dimensions: ["y", "x"], values } },
    });
    const source = counting(await written(dataset, { compress: "rice", tile: [50, 50] }));
    const image = (await openFits(source)).variable("I");
    source.bytesRead = 0;
    expect(plain(await image.read({ start: [49, 0], count: [2, 2], step: [1, 599] }))).toEqual(
      [49 * 600, 49 * 600 + 599, 50 * 600, 50 * 600 + 599].map((at) => values[at]),
    );
    expect(source.bytesRead / source.size).toBeLessThan(4.1 / 144);
  });

  test.each([
    [
      "the old fallback column",
      [],
      [
        ["COMPRESSED_DATA", "PB", []],
        ["UNCOMPRESSED_DATA", "PE", be("f4", 1.5, 2)],
      ],
      { bitpix: -32, method: "GZIP_1" },
      [1.5, 2],
    ],
    [
      "scaling in keywords",
      [card("ZSCALE", 0.5), card("ZZERO", 1), card("ZBLANK", 9)],
      [["COMPRESSED_DATA", "PB", be("i4", 4, 9)]],
      { bitpix: -64 },
      [3, Number.NaN],
    ],
    [
      "ZBLANK for integers",
      [card("ZBLANK", 9)],
      [["COMPRESSED_DATA", "PB", be("i2", 4, 9)]],
      {},
      [4, Number.NaN],
    ],
    [
      "a ZBLANK column",
      [card("BLANK", -1)],
      [
        ["COMPRESSED_DATA", "PB", be("i2", 4, 9)],
        ["ZBLANK", "J", be("i4", 4)],
      ],
      {},
      [Number.NaN, 9],
    ],
    [
      "a mask",
      [card("BLANK", -1), card("ZMASKCMP", "NOCOMPRESS")],
      [
        ["COMPRESSED_DATA", "PB", be("i2", 4, 9)],
        ["NULL_PIXEL_MASK", "PB", [0, 1]],
      ],
      {},
      [4, Number.NaN],
    ],
  ])("%s", async (_title, cards, columns, more, expected) => {
    const image = (await openFits(oneTile(cards, columns, more))).variable("I");
    expect(plain(decode(image, await image.read()))).toEqual(expected);
  });

  test("an unknown method is refused by name, and its table stays available", async () => {
    const file = await openFits(oneTile([], [["COMPRESSED_DATA", "PB", [1, 2]]], { method: "JPEG_9" }));
    expect(file.refused.map(({ error }) => [error.code, error.message])).toEqual([
      ["unsupported", expect.stringMatching(/HDU 1 \(I\): .*JPEG_9/)],
    ]);
    expect(plain((await file.hdus[1].storedTable.column("COMPRESSED_DATA").read()).values)).toEqual([1, 2]);
  });
});

describe("damage", () => {
  /** The file with one of the numbers in an HDU's second descriptor changed. */
  function withDescriptor(name, field, change) {
    const bytes = Buffer.from(packed);
    const data =
      Math.ceil((bytes.indexOf("END".padEnd(80), bytes.indexOf(`EXTNAME = '${name}`)) + 80) / 2880) * 2880;
    bytes.writeInt32BE(change(bytes.readInt32BE(data + 8 + 4 * field)), data + 8 + 4 * field);
    return openFits(bytes);
  }

  test.each(["RICE_1", "GZIP_2", "PLIO_1", "HCOMPRESS_1"])(
    "a cut %s tile is named, and the rest stays readable",
    async (name) => {
      const file = await withDescriptor(name, 0, (length) => length - 9);
      const error = await file
        .variable(name)
        .read()
        .catch((caught) => caught);
      expect(error).toBeInstanceOf(DamagedInputError);
      expect(error.message).toMatch(new RegExp(`HDU \\d \\(${name}\\), tile 2: `));
      expect([await valuesOf(file, name, { count: [1, 3] }), await valuesOf(file, "GZIP_1")]).toEqual([
        [0, 1, 4],
        PIXELS,
      ]);
    },
  );

  test("a descriptor outside the heap is named by its row", async () => {
    await expect((await withDescriptor("RICE_1", 1, () => 1e6)).variable("RICE_1").read()).rejects.toThrow(
      /\(RICE_1\), column 1, row 2, byte \d+: .*do not fit the heap/,
    );
  });

  test("a tile that claims to be huge is refused before it is allocated", async () => {
    const bytes = oneTile([], [["COMPRESSED_DATA", "PB", [1, 2]]], { method: "RICE_1" }).toString("latin1");
    const claiming = (pixels) => openFits(join(bytes.replace(card("ZNAXIS1", 2), card("ZNAXIS1", pixels))));
    expect((await claiming(10 ** 12)).refused[0].error.message).toMatch(/too large to unpack/);
    await expect((await claiming(10 ** 8)).variable("I").read()).rejects.toThrow(
      /tile 1: the Rice stream is too short/,
    );
  });
});

describe("writing", () => {
  test.each([1, 2, 4])("Rice gives back any %i-byte integers", (size) => {
    const [min, max] = size === 1 ? [0, 255] : [-(2 ** (8 * size - 1)), 2 ** (8 * size - 1) - 1];
    const value = fc.oneof(fc.integer({ min, max }), fc.nat(3), fc.nat(3));
    const values = fc
      .tuple(fc.array(value, { minLength: 1, maxLength: 100 }), fc.nat(31))
      .map(([all, shift]) =>
        ({ 1: Uint8Array, 2: Int16Array, 4: Int32Array })[size].from(all, (it) => it >> shift),
      );
    fc.assert(
      fc.property(
        values,
        (integers) =>
          void expect(decodeRice(encodeRice(integers), integers.length, size, 32)).toEqual(integers),
      ),
      { seed: 1, numRuns: 1000 },
    );
  });

  test.each(
    ["images.fits", "events.fits", "other-kinds.fits"].flatMap((name) => [
      [name, "rice"],
      [name, "gzip"],
    ]),
  )("%s compressed with %s comes back", async (name, compress) => {
    const file = await openFits(readFileSync(sample(name)));
    const compressed = await openFits(await written(file, { compress }));
    expect((await written(compressed)).equals(await written(file))).toBe(true);
    expect(messages(compressed.warnings)).toEqual([]);
    expect(compressed.hdus.some(({ kind }) => kind.startsWith("compressed"))).toBe(name !== "events.fits");
  });

  test("quantising leaves tiles exact that have no noise, a NaN or an infinity", async () => {
    const noisy = PIXELS.slice(0, 40).map((value) => value / 7);
    const rows = [
      noisy,
      noisy.with(3, Number.NaN),
      new Array(40).fill(0.1),
      noisy.with(3, Number.POSITIVE_INFINITY),
    ];
    const dataset = buildDataset({
      dimensions: { y: 4 },
      variables: { I: { dimensions: ["y", "x"], values: rows.flat() } },
    });
    const values = await valuesOf(
      await openFits(await written(dataset, { compress: "rice", quantize: 64, tile: [40] })),
      "I",
    );
    expect(values.slice(40)).toEqual(rows.slice(1).flat());
    expect(values[9]).not.toBe(noisy[9]);
    expect(values[9]).toBeCloseTo(noisy[9], 0);
  });

  test("steps too large for a float leave the tile exact", async () => {
    const values = Float32Array.from(PIXELS);
    const dataset = buildDataset({ variables: { I: values } });
    const file = await openFits(await written(dataset, { compress: "rice", quantize: 1e-40 }));
    expect(await file.variable("I").read()).toEqual(values);
  });

  test.each([
    { compress: "zip" },
    { quantize: 4 },
    { compress: "rice", quantize: 0 },
    { compress: "rice", tile: [0] },
    { spareCards: -1 },
  ])("refuses %j", async (options) => {
    await expect(written(buildDataset({}), options)).rejects.toThrow(UsageError);
  });
});
