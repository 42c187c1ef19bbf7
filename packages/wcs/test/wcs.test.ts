// What needs no reference tool. test/reference/wcs.test.ts compares the values with astropy's.
import { expect, test } from "vitest";
import { cfTimeUnits, fromUdunits, readWcs, toUdunits } from "../src/index.ts";
import { clockOf, formatClock } from "../src/time/cf.ts";

const SKY = {
  CTYPE1: "RA---TAN",
  CTYPE2: "DEC--TAN",
  CRVAL1: 10,
  CRVAL2: 20,
  CRPIX1: 5,
  CRPIX2: 6,
  CDELT1: -0.1,
  CDELT2: 0.1,
};
const CUBE = { ...SKY, CTYPE3: "FREQ", CRVAL3: 100, CDELT3: 2, CRPIX3: 1, CUNIT3: "GHz" };
const projected = (code) => ({ CTYPE1: `RA---${code}`, CTYPE2: `DEC--${code}` });
const plain = (columns) => columns.map((column) => [...column].map((value) => Number(value.toFixed(9))));

test("axes say what they are, and pixels count from 0 or 1", async () => {
  const wcs = await readWcs(CUBE);
  expect(wcs.axes.map(({ kind, units, pixelAxes }) => [kind, units, pixelAxes])).toEqual([
    ["longitude", "deg", [0, 1]],
    ["latitude", "deg", [0, 1]],
    ["spectral", "GHz", [2]],
  ]);
  expect(plain(wcs.toWorld([4, 5, Int16Array.of(0, 3)]))).toEqual([
    [10, 10],
    [20, 20],
    [100, 106],
  ]);
  expect(plain(wcs.toPixel([10, 20, 106], { origin: 1 }))).toEqual([[5], [6], [4]]);
  expect(plain(wcs.toPixel([190, -20, 100]))).toEqual([[Number.NaN], [Number.NaN], [0]]);
});

test("a header without that description has none", async () => {
  expect([await readWcs({ NAXIS: 2 }), await readWcs(CUBE, { alternate: "B" })]).toEqual([
    undefined,
    undefined,
  ]);
});

test.each([
  [projected("XPH"), "projection XPH"],
  [projected("TAN-ABC"), "distortion ABC"],
  [projected("COE"), "needs PV2_1"],
  [{ ...projected("COP"), PV2_1: 0 }, "give no map"],
  [projected("TNX"), "needs the WAT"],
  [
    { ...projected("TNX"), WAT1_001: 'lngcor = "3. 2. 2. 2. 0 1 0 1 0.5"', WAT2_001: "wtype=tnx" },
    "malformed",
  ],
  [{ CTYPE2: "DEC--SIN" }, "no matching celestial axis"],
  [{ CPDIS2: "Lookup" }, "CPDIS2"],
  [{ D2IMDIS1: "LOOKUP" }, "D2IMDIS1"],
  [{ CQDIS1: "TPD" }, "CQDIS1"],
  [{ PLTRAH: 5, AMDX1: 67.2 }, "DSS"],
  [{ A_ORDER: 2 }, "B_ORDER"],
  [{ PC1_1: 2, PC1_2: 1, PC2_1: 4, PC2_2: 2 }, "singular"],
  [{ CRVAL1: "12:30:00" }, "CRVAL1 is not a number"],
  [{ CRVAL2: 95 }, "latitude is 95"],
  [{ CUNIT1: "km" }, "not an angle"],
])("%j leaves the sky without coordinates, and the spectrum whole", async (more, reason) => {
  const wcs = await readWcs({ ...CUBE, ...more });
  expect(wcs.warnings[0]).toContain(reason);
  expect(plain(wcs.toWorld([1, 1, 1]))).toEqual([[Number.NaN], [Number.NaN], [102]]);
});

test.each([
  [{ CTYPE3: "FREQ-XYZ" }, "algorithm XYZ"],
  [{ CTYPE3: "FREQ-V2F" }, "needs RESTFRQ"],
  [{ CTYPE3: "FREQ-F2W" }, "does not give FREQ"],
  [{ CTYPE3: "FREQ-W2F", CUNIT3: "m" }, "no unit of FREQ"],
  [{ CTYPE3: "FREQ-LOG", CRVAL3: 0 }, "other than 0"],
  [{ CTYPE3: "FREQ-TAB", PS3_0: "ABSENT" }, "'ABSENT'"],
  [{ CDELT3: 0 }, "step between pixels is zero"],
  [{ CROTA3: 10 }, "CROTA3"],
  [{ CD1_1: -0.1, CD2_2: 0.1 }, "leaves out axis 3"],
])("%j leaves the spectrum without coordinates, and the sky whole", async (more, reason) => {
  const wcs = await readWcs({ ...CUBE, ...more });
  expect([wcs.warnings, plain(wcs.toWorld([4, 5, 1]))]).toEqual([
    [expect.stringContaining(reason)],
    [[10], [20], [Number.NaN]],
  ]);
});

test.each(["CSC", "HPX"])("a shifted %s has its reference pixel at its reference point", async (code) => {
  const wcs = await readWcs({ ...SKY, ...projected(code), PV1_0: 1, PV1_1: 10, PV1_2: 50 });
  expect(wcs.toWorld([4, 5]).map(([value]) => value)).toEqual([expect.closeTo(10, 4), expect.closeTo(20, 4)]);
});

test("a keyword that is repeated with another value is not guessed at", async () => {
  const cards = Object.entries(CUBE).map(([keyword, value]) => ({ keyword, value }));
  const warnings = async (value) => (await readWcs([...cards, { keyword: "CRVAL3", value }])).warnings;
  expect([await warnings(100), await warnings(7)]).toEqual([
    [],
    ["CRVAL3 is given twice, with different values"],
  ]);
});

test("mistakes are refused", async () => {
  const wcs = await readWcs(CUBE);
  expect(() => wcs.toWorld([1, 2])).toThrow("there are 3 axes");
  expect(() => wcs.toWorld([[1], [1, 2], 3])).toThrow("differ in length");
  await expect(readWcs(CUBE, { key: "A" })).rejects.toThrow("no option key");
  await expect(readWcs(CUBE, { column: "FLUX" })).rejects.toThrow("no TTYPEn");
  await expect(readWcs({ "1CTYP2": "FREQ", TTYPE3: "1CRVL2" }, { column: 2 })).rejects.toThrow(
    "from row to row",
  );
});

test.each([
  ["deg", "degree"],
  ["km/s", "km/s"],
  ["KM/S", "km s-1"],
  ["10**-17 erg/(s cm^2 Angstrom)", "1e-17 erg s-1 cm-2 Angstrom-1"],
  ["Myr", "MJulian_year"],
  ["ct/s", "count s-1"],
  ...[
    "Jy/beam",
    "JY/BEAM",
    "mag",
    "adu",
    "ph/s",
    "m**(1/2)",
    "m**1.5",
    "log(Hz)",
    "as",
    "deg C",
    "ct/cm2 s",
    "(m",
    "",
  ].map((it) => [it, undefined]),
])("%j in FITS is %j in UDUNITS", (units, expected) => expect(toUdunits(units)).toBe(expected));

test.each([
  ["degrees_north", "deg"],
  ["1e-3 kelvin", "10**-3 K"],
  ...["degC", "%", "1", "years", "yr", "a", "ct", "days since 2000-01-01"].map((it) => [it, undefined]),
])("%j in UDUNITS is %j in FITS", (units, expected) => expect(fromUdunits(units)).toBe(expected));

test.each([
  ["hr since 1992-10-8 15:15:42.5 -6:00", "", "hours since 1992-10-08 21:15:42.5"],
  ["s since 2000-01-01T00:00+0530", "", "seconds since 1999-12-31 18:30:00"],
  ["days since 1582-10-04", "standard", "days since 1582-10-14 00:00:00"],
  ["days since 1582-10-04", "proleptic_gregorian", "days since 1582-10-04 00:00:00"],
  ["days since 1900-02-29", "julian", "days since 1900-03-13 00:00:00"],
  ["days since 1582-10-10", "standard", "1582-10-10 is not a date"],
  ["days since 0-1-1", "gregorian", "0-1-1 is not a date"],
  ["days since 2001-02-29", "", "2001-02-29 is not a date"],
  ["days since 2001-01-01", "noleap", "FITS has no noleap calendar"],
])("%s in the calendar %j", (units, calendar, expected) => {
  const clock = clockOf(units, calendar);
  expect(typeof clock === "string" ? clock : formatClock(clock)).toBe(expected);
});

test("times without a reference, or in years, have no CF units", () => {
  expect(
    [{ TIMESYS: "TT" }, { MJDREF: 5, TIMEUNIT: "a" }, { JDREF: 0 }].map((it) => cfTimeUnits(it)),
  ).toEqual([undefined, undefined, undefined]);
  expect(cfTimeUnits({ MJDREF: 51910.00074287037, TIMESYS: "TT(TAI)" })).toEqual({
    units: "seconds since 2001-01-01 00:01:04.184",
    scale: "TT",
  });
});
