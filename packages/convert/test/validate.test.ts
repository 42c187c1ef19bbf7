import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { be, card, cdf, counting, join, primary, tableFile } from "../../../test/support/files.ts";
import { cards, column, edited, FITS_CASES, image, outline } from "../../../test/support/fits-cases.ts";
import { cdf5, NETCDF_CASES } from "../../../test/support/netcdf-cases.ts";
import { sample } from "../../../test/support/tools.ts";
import { SciconvError, UnsupportedError, UsageError, validate } from "../dist/index.js";

test.each([...FITS_CASES, ...NETCDF_CASES])("%s", async (_name, bytes, expected) => {
  const result = await validate(bytes);
  expect([outline(result), result.valid]).toEqual([expected, !expected.includes("error")]);
});

describe("a finding", () => {
  test("in a header names the card", async () => {
    const bytes = column("1B", [[0]], ["LONG    = 'a&'", "CONTINUE  'b'", card("TSCAL1", "x")]);
    expect(await validate(bytes)).toEqual({
      format: "fits",
      valid: false,
      findings: [
        {
          severity: "error",
          place: { hdu: 1, extname: "T", card: 14, keyword: "TSCAL1" },
          offset: bytes.indexOf("TSCAL1"),
          clause: "FITS 4.0 section 7.3.2",
          message: "the value is a string, but must be a real number",
        },
      ],
    });
  });

  test("in data names the row, column and byte", async () => {
    const bytes = tableFile(
      [
        ["A", "1B"],
        ["B", "1PL(2)"],
      ],
      [join([0], be("i4", 2, 2)), join([0], be("i4", 2, 0))],
      {
        heap: join("T?TF"),
      },
    );
    expect((await validate(bytes)).findings).toMatchObject([
      { place: { hdu: 1, row: 2, column: 2 }, offset: bytes.indexOf("?") },
    ]);
  });

  test("in netCDF names the variable and attribute", async () => {
    const variables = [{ name: "v", axes: [], type: "i4", vsize: 4, at: 0, attributes: [["a/b", "c1", ""]] }];
    const bytes = cdf({ version: 2, variables, data: [0, 0, 0, 0] });
    expect(await validate(bytes)).toMatchObject({
      format: "cdf2",
      findings: [
        {
          place: { variable: "v", attribute: "a/b" },
          offset: bytes.indexOf("a/b"),
          clause: "OGC 10-092r3 requirement 9",
        },
      ],
    });
    expect((await validate(cdf5(-1))).findings[0].clause).toContain("CDF-5 grammar");
  });

  test("that repeats is capped, and hides no other", async () => {
    const rows = Array.from({ length: 5000 }, (_, row) => join(row === 4999 ? "?\n" : "?a"));
    const { findings } = await validate(
      tableFile(
        [
          ["A", "1L"],
          ["B", "1A"],
        ],
        rows,
        { cards: cards({ DATASUM: "1" }) },
      ),
    );
    expect(findings.map(({ place }) => place.row ?? place.keyword)).toEqual([
      "DATASUM",
      1,
      2,
      3,
      4,
      5,
      6,
      7,
      8,
      9,
      10,
      5000,
    ]);
    expect(findings[10].message).toMatch(/\(and 4990 more like it\)$/);
  });
});

describe("checksums", () => {
  const sealed = readFileSync(sample("events.fits"));
  const stale = async (bytes) =>
    (await validate(bytes)).findings
      .filter(({ clause }) => clause.endsWith("4.4.2.7"))
      .map(({ place }) => place.keyword);

  test("tell a changed header from changed data", async () => {
    const data = Buffer.from(sealed);
    data[sealed.length - 2880] ^= 1;
    expect(await stale(sealed)).toEqual([]);
    expect(await stale(edited(sealed, "conforms", "CONFORMS"))).toEqual(["CHECKSUM"]);
    expect(await stale(data)).toEqual(["CHECKSUM", "DATASUM"]);
  });
});

describe("tile compression", () => {
  const compressed = (format, width, keywords) =>
    tableFile([["COMPRESSED_DATA", format]], [Buffer.alloc(width)], {
      cards: cards(Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined))),
    });
  const tiled = (changes, format = "1PB(0)") =>
    compressed(format, 8, {
      ZIMAGE: true,
      ZCMPTYPE: "RICE_1",
      ZBITPIX: 16,
      ZNAXIS: 1,
      ZNAXIS1: 4,
      ...changes,
    });
  const packed = (changes) =>
    compressed("1QB(0)", 16, {
      ...{ ZTABLE: true, ZNAXIS1: 4, ZNAXIS2: 3, ZPCOUNT: 0, ZTILELEN: 3, ZFORM1: "1E", ZCTYP1: "GZIP_2" },
      ...changes,
    });

  test.each([
    ["no algorithm", tiled({ ZCMPTYPE: undefined }), "ZCMPTYPE 10.1.1"],
    ["an unknown algorithm", tiled({ ZCMPTYPE: "ZIP" }), "ZCMPTYPE 10.1.1"],
    ["a bad pixel type", tiled({ ZBITPIX: 12 }), "ZBITPIX 10.1.1"],
    ["an absent axis", tiled({ ZNAXIS: 2 }), "ZNAXIS2 10.1.1"],
    ["empty tiles", tiled({ ZTILE1: 0 }), "ZTILE1 10.1.2"],
    ["more tiles than rows", tiled({ ZTILE1: 3 }), "NAXIS2 10.1.2"],
    ["a parameter without a value", tiled({ ZNAME1: "BLOCKSIZE" }), "ZVAL1 10.1.2"],
    ["an unknown dither", tiled({ ZQUANTIZ: "SOME" }), "ZQUANTIZ 10.2.1"],
    ["Rice for plain reals", tiled({ ZBITPIX: -32 }), "ZCMPTYPE 10.4.1"],
    ["H-compress in one dimension", tiled({ ZCMPTYPE: "HCOMPRESS_1" }), "ZCMPTYPE 10.4.4"],
    ["tiles in a fixed column", tiled({}, "8B"), "TFORM1 10.1.3"],
    ["a table without its tile length", packed({ ZTILELEN: undefined }), "ZTILELEN 10.3.1"],
    ["a table with more tiles than rows", packed({ ZTILELEN: 2 }), "NAXIS2 10.3.1"],
    ["original columns of another width", packed({ ZNAXIS1: 5 }), "ZNAXIS1 10.3.1"],
    ["an image algorithm in a table", packed({ ZCTYP1: "PLIO_1" }), "ZCTYP1 10.3.5"],
    [
      "a marker that suits only the stored column",
      packed({ ZNAXIS2: 4, TNULL1: 0 }),
      "NAXIS2 10.3.1, TNULL1 7.3.2",
    ],
  ])("%s", async (_name, bytes, expected) => {
    const { findings } = await validate(bytes);
    expect(
      findings.map(
        ({ severity, place, clause }) => `${severity} ${place.keyword} ${clause.split(" ").at(-1)}`,
      ),
    ).toEqual(expected.split(", ").map((it) => `error ${it}`));
  });

  test.each([
    ["image", tiled({}), "error 10.1.3"],
    ["table", packed({}), "error 10.3.2"],
  ])("a tile that does not decode is found in a compressed %s", async (_kind, bytes, expected) => {
    const result = await validate(bytes);
    expect([outline(result), result.findings[0].place.hdu]).toEqual([expected, 1]);
    expect(result.findings[0].message).toContain("tile 1");
  });

  test("tiles that decode give no error", async () => {
    expect((await validate(sample("tiles.fits.fz"))).valid).toBe(true);
  });
});

describe("input", () => {
  test("may be gzipped, and a damaged wrapper is a finding", async () => {
    const zipped = gzipSync(image({ OBJECT: 1 }));
    expect(outline(await validate(new Blob([zipped])))).toBe("error 4.4.2.2");
    expect(await validate(zipped.subarray(0, -12))).toMatchObject({
      format: undefined,
      valid: false,
      findings: [{ severity: "error", message: expect.stringContaining("gzip") }],
    });
  });

  test("of no known format is refused", () =>
    expect(validate(join("<html>"))).rejects.toThrow(UnsupportedError));

  test.each([
    [primary(), { profile: "nasa" }],
    [primary(), { profil: "gbt37846" }],
    [cdf({}), { profile: "gbt37846" }],
  ])("with options that do not suit is a mistake of usage", (bytes, options) =>
    expect(validate(bytes, options)).rejects.toThrow(UsageError),
  );

  test("stops when the signal is aborted", async () => {
    const controller = new AbortController();
    const source = counting(column("1L", Array(1000).fill("T")));
    const { read } = source;
    source.read = (offset, target) => {
      if (offset > 0) controller.abort("stop");
      return read(offset, target);
    };
    await expect(validate(source, { signal: controller.signal })).rejects.toBe("stop");
  });
});

describe("reading", () => {
  const LARGE = 5 << 20;

  test("skips data that no rule is about", async () => {
    const source = counting(primary([], { axes: [LARGE], data: Buffer.alloc(LARGE) }));
    expect((await validate(source)).valid).toBe(true);
    expect(source.bytesRead).toBeLessThan(50_000);
  });

  test("takes a very wide cell in pieces", async () => {
    const source = counting(column(`${LARGE}A`, [`${"a".repeat(LARGE - 1)}\n`]));
    const { read } = source;
    let largest = 0;
    source.read = (offset, target) => {
      largest = Math.max(largest, target.length);
      return read(offset, target);
    };
    expect((await validate(source)).findings).toMatchObject([{ offset: 5760 + LARGE - 1 }]);
    expect(largest).toBeLessThan(LARGE / 2);
  });

  test("looks once at an array that many rows share", async () => {
    const rows = Array(1000).fill(be("i4", LARGE, 0));
    const source = counting(column(`1PL(${LARGE})`, rows, [], Buffer.alloc(LARGE, "T")));
    expect((await validate(source)).findings).toEqual([]);
    expect(source.bytesRead).toBeLessThan(2 * LARGE);
  });
});

test("damage gives findings or a typed error", async () => {
  const samples = readdirSync(sample(""))
    .filter((name) => /\.(fits|fz|nc)$/.test(name))
    .map((name) => readFileSync(sample(name)));
  const seeds = [...samples, ...samples, ...[...FITS_CASES, ...NETCDF_CASES].map(([, bytes]) => bytes)];
  const patches = fc.constantFrom(
    "\0",
    "\xff",
    "'",
    "9",
    "-1",
    "1E300",
    "9".repeat(20),
    "\x7f\xff\xff\xff",
    "END     ",
    " ",
  );
  // Each edit lands in a value field, where a FITS header is most sensitive.
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(20), fc.nat(30), patches), { minLength: 1, maxLength: 3 });
  const profiles = fc.constantFrom(undefined, "gbt37846", "japan1993");
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...seeds), edits, profiles, async (seed, changes, profile) => {
      const bytes = Buffer.from(seed);
      for (const [block, record, at, patch] of changes)
        bytes.write(
          patch,
          ((block % Math.ceil(bytes.length / 2880)) * 2880 + record * 80 + at) % bytes.length,
          "latin1",
        );
      const result = await validate(bytes, { profile: seed[0] === 0x53 ? profile : undefined }).catch(
        (error) => error,
      );
      if (result instanceof Error) expect(result).toBeInstanceOf(SciconvError);
      else expect(result.valid).toBe(result.findings.every(({ severity }) => severity !== "error"));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1500) },
  );
});
