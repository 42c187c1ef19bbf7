// World coordinates in tables, and the cases that need no reference tool. See also test/reference/coordinates.test.ts.
import { readFileSync } from "node:fs";
import { writeNetcdf } from "@sciconv/netcdf-classic";
import { readWcs } from "@sciconv/wcs";
import { expect, test } from "vitest";
import {
  attributesOf,
  be,
  card,
  extension,
  hdu,
  messages,
  primary,
  tableFile,
  valuesOf,
} from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { toDataset, toDraft } from "../src/draft.ts";
import { buildDataset, MemorySink, open } from "../src/index.ts";
import { sliceAxes } from "../src/transforms/slice.ts";
import { bytesAs, converted } from "./support.ts";

const cards = (keywords) => Object.entries(keywords).map(([keyword, value]) => card(keyword, value));
const image = (keywords) => primary(cards(keywords), { axes: [4, 3], data: new Array(12).fill(1) });
const names = (file) => file.variables.map(({ name }) => name);

/** What another tool would do to a netCDF file: it leaves the residue as it is. */
async function edited(bytes, change) {
  const root = toDraft(await open(bytes));
  change(root, (name, start, count, step = 1) =>
    sliceAxes(root, new Map([[root.dimensions.find((axis) => axis.name === name), { start, count, step }]])),
  );
  const sink = new MemorySink();
  await writeNetcdf(toDataset(root, undefined), sink);
  return sink.bytes();
}

const spectra = tableFile([["FLUX", "4B"]], [[1, 2, 3, 4]], {
  cards: cards({
    "1CTYP1": "WAVE",
    "1CUNI1": "nm",
    "1CRVL1": 500,
    "1CDLT1": 2,
    "1CRPX1": 1,
    "1CRV1P": 7,
    "1CRP1P": 3,
  }),
});
const groups = hdu(
  cards({
    SIMPLE: true,
    BITPIX: 8,
    NAXIS: 3,
    NAXIS1: 0,
    NAXIS2: 2,
    NAXIS3: 4,
    GROUPS: true,
    PCOUNT: 1,
    GCOUNT: 1,
    PTYPE1: "UU",
    CTYPE2: "STOKES",
    CRVAL2: -1,
    CDELT2: -1,
    CRPIX2: 1,
    CTYPE3: "WAVE",
    CRVAL3: 500,
    CDELT3: 2,
    CRPIX3: 1,
  }),
  new Array(9).fill(1),
);

test.each([
  [
    "cells",
    spectra,
    (file) => attributesOf(file.variable("T/FLUX")),
    { "1CRPX": 0.5, "1CDLT": 4, "1CRP_P": 1.5, "1CDE_P": 2 },
  ],
  ["random groups", groups, attributesOf, { CRPIX3: 0.5, CDELT3: 4 }],
])(
  "the axes of %s get coordinates, which vanish again, and follow a slice",
  async (_title, input, headerOf, expected) => {
    for (const to of ["cdf5", "netcdf4", "hdf5"]) {
      const there = await bytesAs(input, to, { coordinates: true });
      if (to !== "hdf5")
        expect(await valuesOf(await open(there), "wavelength")).toEqual([500, 502, 504, 506]);
      expect((await bytesAs(there, "fits")).equals(input)).toBe(true);
    }
    const cut = await edited(await bytesAs(input, "cdf5"), (_root, slice) => slice("wavelength", 1, 2, 2));
    const { bytes, notable } = await converted(cut, "fits");
    expect([headerOf(await open(bytes)), notable]).toMatchObject([expected, []]);
  },
);

test("an axis whose keywords say nothing gets no coordinate, and an unsupported one a warning", async () => {
  const { bytes, notable } = await converted(image({ CTYPE1: "PIXEL", CTYPE2: "WAVE-XYZ" }), "cdf5", {
    coordinates: true,
  });
  expect([names(await open(bytes)), messages(notable)]).toEqual([
    ["PRIMARY"],
    [expect.stringContaining("algorithm XYZ")],
  ]);
  const cut = await edited(await bytesAs(image({ CTYPE1: "WAVE-XYZ", CRVAL1: 5 }), "cdf5"), (_root, slice) =>
    slice("x", 1, 2),
  );
  expect(messages((await converted(cut, "fits")).notable)).toEqual([
    expect.stringContaining("cut along axis 1"),
  ]);
});

test("two axes of one type get two names", async () => {
  const input = image({ CTYPE1: "OFFSET", CTYPE2: "OFFSET", CRVAL2: 7 });
  const there = await bytesAs(input, "cdf5");
  expect(names(await open(there))).toEqual(["PRIMARY", "PRIMARY_offset", "PRIMARY_offset_2"]);
  expect((await bytesAs(there, "fits")).equals(input)).toBe(true);
});

test.each([
  [
    "SIP",
    {
      CTYPE1: "RA---TAN-SIP",
      CTYPE2: "DEC--TAN-SIP",
      A_ORDER: 2,
      B_ORDER: 2,
      A_2_0: 0.01,
      A_1_1: 0.02,
      B_0_2: 0.03,
      B_1_0: 0.04,
    },
  ],
  ["padded indexes", { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", PC01_01: 0.8, PC01_02: 0.6, PC002001: -0.6 }],
])("a slice with steps keeps the positions of %s", async (_title, keywords) => {
  const input = image({ CRPIX1: 2, CRPIX2: 1, ...keywords });
  const output = await bytesAs(input, "fits", { slice: { x: { start: 1, step: 2 }, y: { step: 2 } } });
  const at = async (bytes, pixel) =>
    (await readWcs((await open(bytes)).attributes)).toWorld(pixel).map(([it]) => it);
  expect(await at(output, [1, 1])).toEqual((await at(input, [3, 2])).map((it) => expect.closeTo(it, 12)));
});

test("without residue, keywords that a slice has left behind are warned of", async () => {
  const there = await bytesAs(readFileSync(sample("cube.fits")), "cdf5", { residue: false });
  const warnings = async (bytes) =>
    messages((await converted(bytes, "fits")).notable).filter((it) => it.includes("agree"));
  expect(await warnings(there)).toEqual([]);
  for (const name of ["x", "frequency"])
    expect(await warnings(await edited(there, (_root, slice) => slice(name, 1, 2)))).toContainEqual(
      expect.stringContaining(name),
    );
});

const curve = (keywords, value = 10) =>
  tableFile([["TIME", "D"]], [be("f8", value)], { cards: cards({ TUNIT1: "s", ...keywords }) });

test.each([
  [{}, "s"],
  [{ TCTYP1: "TAI" }, "seconds since 1858-11-17 00:00:00", "true reference may be missing"],
  [{ MJDREF: 0 }, "seconds since 1858-11-17 00:00:00", "true reference may be missing"],
  [{ TUNIT1: "BJD - 2457000, days", TIMESYS: "TDB", BJDREFI: 2457000 }, "days since 2014-12-08 12:00:00"],
  [{ TUNIT1: "BJD - 2454833", TIMESYS: "TDB", MJDREF: 50814 }, "days since 2009-01-01 12:00:00"],
  [{ TUNIT1: "BJD - 2454833" }, "BJD - 2454833", "no TIMESYS"],
  [{ TUNIT1: "MJD", TIMESYS: "TT", TIMEZERO: 3 }, "MJD", "offset"],
  [{ MJDREF: 50814, TCTYP1: "TT", TCRVL1: 90 }, "seconds since 1998-01-01 00:01:30"],
  [{ MJDREF: 50814, TCTYP1: "TT", TCDLT1: 2 }, "s", "TCDLTn"],
  [{ MJDREF: 50814, TIMESYS: "LOCAL" }, "s"],
  [{ MJDREF: 50814, TIMESYS: "MET" }, "s", "time scale MET"],
  [{ MJDREF: "soon" }, "s", "MJDREF is not a number"],
])("a TIME column with %j has the units %s", async (keywords, units, ...warnings) => {
  const { bytes, notable } = await converted(curve(keywords), "cdf5");
  expect(attributesOf((await open(bytes)).variable("TIME")).units).toBe(units);
  expect(messages(notable)).toEqual(warnings.map((it) => expect.stringContaining(it)));
  expect((await bytesAs(bytes, "fits")).equals(curve(keywords))).toBe(true);
});

const text = (value) => ({ type: { kind: "text" }, value });
const readerOf = (...values) =>
  buildDataset({ variables: { it: { values: Float64Array.from(values) } } }).variables[0].reader;
const timeIn = async (input) => attributesOf((await open(await bytesAs(input, "cdf5"))).variable("TIME"));

test("the leap seconds before the first time count when rows without one come first", async () => {
  const rows = [Number.NaN, 6e8].map((value) => be("f8", value));
  const input = tableFile([["TIME", "D"]], rows, { cards: cards({ TUNIT1: "s", MJDREF: 50814 }) });
  // astropy: 1998-01-01 UTC and 6e8 s are 2017-01-05T10:39:54.
  expect((await timeIn(input)).units).toBe("seconds since 1997-12-31 23:59:54");
});

test("a table that names no time scale has the primary header's", async () => {
  const table = (...more) => {
    const own = tableFile([["TIME", "D"]], [be("f8", 5e8)], { cards: [card("MJDREF", 50814), ...more] });
    return Buffer.concat([primary(cards({ TIMESYS: "TT" })), own.subarray(2880)]);
  };
  expect(await timeIn(table())).toMatchObject({
    time_scale: "TT",
    units: "seconds since 1998-01-01 00:00:00",
  });
  expect((await timeIn(table("INHERIT =                    F"))).time_scale).toBe("UTC");
});

test.each([
  // 5e8 s after 1998 began, as astropy counts UTC.
  [{ MJDREF: 50814 }, "seconds since 2013-11-05 00:53:16", 0, { DATEREF: "2013-11-05T00:53:16" }, "s"],
  [{ MJDREF: 50814 }, "seconds since 2010-01-01", 121_308_796, { MJDREF: 55197, TIMESYS: "UT1" }, "s"],
  [{ MJDREF: 50814, TCTYP1: "TT", TCRVL1: 90 }, "days since 1998-01-01 00:01:30", 1, { MJDREF: 50814 }],
  [{ TUNIT1: "BJD - 2457000", TIMESYS: "TDB" }, "days since 2020-01-01", 1, { TIMESYS: "TDB" }],
])("times with %j stay the instants they are as %s", async (keywords, units, value, header, kept = units) => {
  const there = await bytesAs(curve(keywords, keywords.TUNIT1 ? 10 : 5e8), "cdf5");
  const changed = await edited(there, ({ variables: [time] }) => {
    time.reader = readerOf(value);
    time.attributes.set("units", text(units));
  });
  const [table] = (await open(await bytesAs(changed, "fits"))).tables;
  expect(attributesOf(table)).toMatchObject(header);
  expect(attributesOf(table.column("TIME")).units).toBe(kept);
});

const SKY = { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 2, CRPIX2: 2, CDELT1: -0.1, CDELT2: 0.1 };

test("the keywords of an image that was copied or renamed follow a slice", async () => {
  const science = extension("IMAGE", cards({ EXTNAME: "SCI", ...SKY }), {
    axes: [4, 3],
    data: new Array(12).fill(1),
  });
  const there = await bytesAs(Buffer.concat([primary(), science]), "cdf5");
  for (const copies of [true, false]) {
    const changed = await edited(there, ({ variables }, slice) => {
      const [original] = variables;
      variables.splice(0, copies ? 0 : 1, {
        ...original,
        name: "clean",
        attributes: new Map(original.attributes),
      });
      slice(original.dimensions[1].name, 2, 2);
    });
    const back = await open(await bytesAs(changed, "fits"));
    expect(back.variables.map((it) => attributesOf(it).CRPIX1)).toEqual(copies ? [0, 0] : [0]);
    expect(back.tables).toEqual([]);
  }
  const renamed = await edited(await bytesAs(image(SKY), "cdf5"), ({ variables }) => {
    variables[0].name = "flux";
  });
  expect(messages((await converted(renamed, "fits")).notable)).toContainEqual(
    expect.stringContaining("describe no array"),
  );
});

test.each([
  [{ CTYPE1: "FREQ" }, "frequency", "mm", { CTYPE1: "WAVE", CUNIT1: "mm", CDELT1: 1 }],
  [{ CTYPE1: "FREQ" }, "frequency", "km s-1", { CTYPE1: "AXIS", CUNIT1: "km s-1" }],
  [{ CTYPE1: "GLON-CAR", CTYPE2: "GLAT-CAR" }, "glon", "degree", { CRVAL1: 10 }],
])("with %j, %s is given other values in %s", async (keywords, name, units, expected) => {
  const changed = await edited(await bytesAs(image(keywords), "cdf5"), ({ variables }) => {
    const coordinate = variables.find((it) => it.name === name);
    coordinate.reader = readerOf(11, 12, 13, 14);
    coordinate.attributes.set("units", text(units));
  });
  expect(attributesOf(await open(await bytesAs(changed, "fits")))).toMatchObject(expected);
});

test.each([
  [{ ...SKY, CROTA: 30 }, "CROTA is not applied"],
  [{ ...SKY, CROTA1: 30 }, "CROTA1 is not applied"],
  [{ ...SKY, CROTA: 30, PC1_1: 1 }],
  [{ CTYPE1: "WAVE", CRVAL1: 4000 }, "in metres"],
  [{ CTYPE1: "WAVE", CRVAL1: 4000, CUNIT1: "A" }, "no unit of WAVE"],
  [{ CTYPE1: "WAVE", CRVAL1: 0.21 }],
])("%j is doubted or not", async (keywords, ...warnings) => {
  const { notable } = await converted(image(keywords), "cdf5");
  expect(messages(notable)).toEqual(warnings.map((it) => expect.stringContaining(it)));
});

test("a target that gets no coordinates says so", async () => {
  for (const to of ["datamap", "fits"]) {
    const { notable } = await converted(image(SKY), to, { coordinates: true });
    expect(messages(notable)).toEqual([expect.stringContaining("stay keywords")]);
  }
});

test("a selection brings along the table of a -TAB axis", async () => {
  const keywords = { CTYPE1: "WAVE-TAB", CRPIX1: 1, CRVAL1: 1, PS1_0: "T", PS1_1: "W" };
  const table = tableFile([["W", "4D"]], [be("f8", 1, 2, 4, 8)], { cards: cards({ TDIM1: "(1,4)" }) });
  const input = Buffer.concat([image(keywords), table.subarray(2880)]);
  const file = await open(await bytesAs(input, "cdf5", { select: ["PRIMARY"] }));
  expect([...(await file.variable("wavelength").read())]).toEqual([1, 2, 4, 8]);
});

test("an edited time scale or calendar shows", async () => {
  const there = await bytesAs(curve({ MJDREF: 50814, TIMESYS: "TT" }), "cdf5");
  const back = async (name, value) =>
    (
      await open(
        await bytesAs(
          await edited(there, ({ variables }) =>
            variables[0].attributes.set(name, { type: { kind: "text" }, value }),
          ),
          "fits",
        ),
      )
    ).tables[0];
  expect(attributesOf(await back("time_scale", "TDB")).TIMESYS).toBe("TDB");
  expect(attributesOf((await back("calendar", "360_day")).column("TIME")).units).toContain("since 1998");
});

test("a duration named time keeps its table from getting a reference time", async () => {
  const column = (units) => ({ dimensions: ["n"], values: Float64Array.of(1), attributes: { units } });
  const built = buildDataset({
    dimensions: { n: 1 },
    variables: { time: column("s"), launch: column("days since 2020-01-01") },
  });
  const [table] = (await open(await bytesAs(built, "fits"))).tables;
  expect([attributesOf(table).MJDREF, attributesOf(table.column("launch")).units]).toEqual([
    undefined,
    "days since 2020-01-01",
  ]);
});

test("a lone step keeps its width when its value and units are edited, and an axis follows its time scale", async () => {
  const keywords = {
    CTYPE1: "FREQ",
    CUNIT1: "Hz",
    CRVAL1: 2e9,
    CDELT1: 5e8,
    CRPIX1: 1,
    CTYPE2: "TT",
    MJDREF: 50814,
  };
  const there = await bytesAs(primary(cards(keywords), { axes: [1, 2], data: [1, 2] }), "cdf5");
  const [inGigahertz] = buildDataset({ variables: { frequency: { values: Float64Array.of(2) } } }).variables;
  const changed = await edited(there, ({ variables: [, frequency, time] }) => {
    frequency.reader = inGigahertz.reader;
    frequency.attributes.set("units", { type: { kind: "text" }, value: "GHz" });
    time.attributes.set("time_scale", { type: { kind: "text" }, value: "TDB" });
  });
  const expected = { CUNIT1: "GHz", CRVAL1: 2, CDELT1: 0.5, CTYPE2: "TIME", TIMESYS: "TDB" };
  expect(attributesOf(await open(await bytesAs(changed, "fits")))).toMatchObject(expected);
});

test.each([
  [
    "a keyword that names the coordinates",
    [...cards({ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN" }), "HIERARCH coordinates = 'ra x'"],
  ],
  ["a map beside an unreadable axis", cards({ CTYPE1: "GLON-CAR", CTYPE2: "GLAT-CAR", CRPIX3: "none" })],
])("%s returns", async (_title, header) => {
  const input = primary(header, { axes: [2, 2], data: [1, 2, 3, 4] });
  for (const coordinates of [false, true])
    expect((await bytesAs(await bytesAs(input, "cdf5", { coordinates }), "fits")).equals(input)).toBe(true);
});

test("a slice of the netCDF file takes a dimension by the name that the file shows, or by the original's", async () => {
  const cube = readFileSync(sample("cube.fits"));
  const plane = { start: 1, stop: 2 };
  const expected = await bytesAs(cube, "fits", { slice: { z: plane } });
  const netcdf = await bytesAs(cube, "cdf5");
  for (const name of ["frequency", "z"])
    expect((await bytesAs(netcdf, "fits", { slice: { [name]: plane } })).equals(expected), name).toBe(true);
  expect(expected.equals(cube)).toBe(false);
});
