import { describe, expect, test } from "vitest";
import { primary } from "../../../test/support/files.ts";
import { ascii, column, FITS_CASES, image, outline, second } from "../../../test/support/fits-cases.ts";
import { validate } from "../dist/index.js";

const caseNamed = (name) => FITS_CASES.find(([it]) => it === name)[1];

describe("gbt37846", () => {
  const check = (bytes) => validate(bytes, { profile: "gbt37846" });
  const long = (length) =>
    primary([`KEY     = '${"a".repeat(60)}&'`, `CONTINUE  '${"b".repeat(length - 60)}'`]);

  test.each([
    ...[
      ["SIMPLE = F", "error 5.2.1"],
      ["two files joined", "error 7"],
      ["special records", "warning 3.5"],
      ["dates", "error A.2.2"],
      ["a five-digit year", "error A.2.2"],
      ["overlapping fields", "error 6.2.2.2"],
      ["an implied decimal point", "error 6.2.2.2"],
      ["a tab between fields", "error 6.2.2.2"],
      ["an empty array with an offset", "error 6.2.3.2.2"],
      ["an array without a stated maximum", "error 6.2.3.3"],
      ["an array shorter than its shape", "error A.2.7"],
      ["a real limit for integers", "error A.3.8"],
    ].map(([name, expected]) => [name, caseNamed(name), expected]),
    ["a string of 69 characters", long(69), "error 8.4"],
    ["a continued string of 68", long(68), "warning 8.4"],
    ["a real that is not right-justified", ascii([[1, "F4.1"]], ["1.5 "]), "error 6.2.2.2"],
    ["line ends after the last field", ascii([[1, "F3.1"]], ["1.5\r\n"]), ""],
    ["an unknown observing mode", image({ OBS_MODE: "STARE" }), "error A.3.6"],
    ["an observing mode in lower case", image({ OBS_MODE: "slew" }), ""],
    ["a correction that is no number", image({ ERROR: "abc" }), "error A.3.9"],
    ["a dead-time factor above 1", image({ DEADC: 1.5 }), "error A.3.9"],
    ["a number for HDUVERS", image({ HDUVERS: 1 }), "error A.3.1"],
  ])("%s is valid FITS, and judged more strictly", async (_name, bytes, expected) => {
    expect([(await validate(bytes)).valid, outline(await check(bytes))]).toEqual([true, expected]);
  });

  const common = {
    TELESCOP: "HXMT",
    INSTRUME: "HE",
    FILTER: "NONE",
    HDUCLASS: "OGIP",
    HDUVERS: "1.2.0",
    CHANTYPE: "PI",
  };
  const response = { ...common, DETCHANS: 256, HDUCLAS1: "RESPONSE" };
  const spread = {
    ...{
      ...common,
      HDUCLAS3: "PREDICTED",
      HDUCLAS4: "NET",
      TDIM1: "(1)",
      "1CTYP1": "R",
      CREF1: "(R)",
      CSYSNAME: "XMA",
    },
    ...{ PIXSIZE: 1, BACKGRND: 0, ENERG_LO: -99, ENERG_HI: -99, CHANMIN: 0, CHANMAX: 9, SUMRCTS: 1 },
  };
  const indexed = {
    ...{ ...common, DETNAM: "D", CCLS0001: "BCF", CDTP0001: "DATA", CCNM0001: "GAIN", CBD10001: "E(1-9)" },
    ...{ CVSD0001: "2020-01-01", CVST0001: "00:00:00", CDES0001: "Gain" },
  };
  const spectrum = {
    ...{
      ...response,
      EXTNAME: "SPECTRUM",
      HDUCLAS1: "SPECTRUM",
      DATAMODE: "M",
      BACKFILE: "NONE",
      CORRFILE: "NONE",
    },
    ...{ EXPOSURE: 10, AREASCAL: 1, CORRSCAL: 0, RESPFILE: "a.rmf", ANCRFILE: "a.arf", POISSERR: true },
  };
  const table = (keywords) =>
    second("BINTABLE", { TFIELDS: 1, TTYPE1: "C", TFORM1: "1B", ...keywords }, { axes: [1, 0] });

  test.each([
    ["A.3.2", spectrum, "POISSERR"],
    ["A.3.3.1.1", { ...response, EXTNAME: "MATRIX", HDUCLAS2: "RSP_MATRIX", TLMIN1: 0 }, "DETCHANS"],
    ["A.3.3.1.2", { ...response, EXTNAME: "EBOUNDS", HDUCLAS2: "EBOUNDS" }, "CHANTYPE"],
    ["A.3.3.2", { ...response, EXTNAME: "SPECRESP", HDUCLAS2: "SPECRESP" }, "HDUVERS"],
    ["A.3.3.3", indexed, "CVSD0001"],
    ["A.3.4.1", { ...spread, HDUCLAS2: "RPRF" }, "PIXSIZE"],
    ["A.3.4.2", { ...spread, HDUCLAS2: "REEF" }, "SUMRCTS"],
    ["A.3.5", { ...spread, HDUCLAS2: "PRF", CTYPE1: "X", CTYPE2: "Y", CRPIX1: 1, CRPIX2: 1 }, "CTYPE2"],
    [
      "A.3.7",
      {
        ...{ ...indexed, HDUCLAS1: "RESPONSE", HDUCLAS2: "VIGNET", HDUVERS1: "1.0.0", HDUVERS2: "1.1.0" },
        ...{ CCNM0001: "VIGNET", TDIM1: "(1)", CSYSNAME: "XMA", VIGVERSN: "1992a" },
      },
      "VIGVERSN",
    ],
  ])("the class of section %s needs its keywords", async (section, keywords, dropped) => {
    const { [dropped]: _, ...rest } = keywords;
    expect((await check(table(keywords))).findings).toEqual([]);
    expect((await check(table(rest))).findings).toMatchObject([
      {
        severity: "error",
        place: { hdu: 1, keyword: dropped },
        clause: `GB/T 37846-2019 section ${section}`,
      },
    ]);
  });

  test("a class fixes values and types, and only advises on what may not apply", async () => {
    const { FILTER: _, ...rest } = spectrum;
    const result = await check(table({ ...rest, HDUCLASS: "MINE", EXPOSURE: "long" }));
    expect(outline(result)).toBe("advice A.3.2, error A.3.2, error A.3.2");
  });

  test("every absent keyword of a class is named", async () => {
    expect((await check(column("1B", [[0]], { HDUCLAS2: "RPRF" }))).findings).toHaveLength(17);
  });
});

describe("japan1993", () => {
  const check = (bytes) => validate(bytes, { profile: "japan1993" });
  const absent = async (bytes) =>
    (await check(bytes)).findings.flatMap(({ message }) => message.split(/: |, /));

  test("absent items are advice only", async () => {
    const result = await check(image({ OBJECT: "M51", RA: "13:29:24", DEC: 47.2 }));
    expect([result.valid, outline(result)]).toEqual([true, `${"advice 5.1, ".repeat(7)}advice 5.2`]);
    expect(result.findings.map(({ message }) => message)).toContain(
      "standard items for the target are absent: EQUINOX, DATA-TYP",
    );
  });

  test("spectra and images have items of their own", async () => {
    const [picture, spectrum] = [await absent(image({})), await absent(image({ DISPAXIS: 1 }))];
    expect(["SKY-MAG", "GRATING"].map((it) => [picture.includes(it), spectrum.includes(it)])).toEqual([
      [true, false],
      [false, true],
    ]);
  });
});
