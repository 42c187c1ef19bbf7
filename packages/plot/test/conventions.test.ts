// What each field of science expects of its figures.
import { describe, expect, test } from "vitest";
import { buildDataset, convert, MemorySink, open } from "../../convert/dist/index.js";
import { plot } from "../dist/index.js";
import { count, EAST, grid, image, lon, NORTH, near, SMALL } from "./datasets.ts";
import { look } from "./look.ts";

const numbersOf = (ticks) => ticks.map(({ text }) => Number(text.replace("−", "-")));
const strokesOf = ({ svg }) =>
  /stroke-linejoin="round" d="(.*?)"/
    .exec(svg)[1]
    .split("M")
    .slice(1)
    .map((run) => run.split("L").map((point) => point.split(" ").map(Number)));
const tick = (ticks, value) => ticks[numbersOf(ticks).indexOf(value)];

async function inFits(dataset) {
  const sink = new MemorySink();
  await convert(dataset, sink, { to: "fits" });
  return open(sink.bytes());
}

describe.each([
  ["as it is", (dataset) => dataset],
  ["in FITS", inFits],
])("%s", (_name, stored) => {
  test("a map is known by the names of its axes", async () => {
    const axes = { lon: [lon[0]], lat: [count(9, (at) => 40 - 5 * at)] };
    const seen = await look(await stored(grid(axes, (x, y) => x + 2 * y)), SMALL);
    expect([seen.valueIn(0.02, 0.02), seen.valueIn(0.98, 0.98)]).toEqual([near(80, 2), near(55, 2)]);
  });

  test.each([
    ["depth", [0, 10, 20], 0],
    ["depth", [0, -10, -20], 0],
    ["height", [0, 10, 20], 20],
  ])("a section with %s %j has its top at the top", async (name, positions, top) => {
    const axes = { lat: [[0, 5, 10], NORTH], [name]: [positions, { units: "m" }] };
    const seen = await look(await stored(grid(axes, (_, z) => z)), SMALL);
    expect([seen.valueIn(0.02, 0.02), seen.valueIn(0.98, 0.02)]).toEqual([near(top, 1), near(top, 1)]);
  });

  test("a sweep in metres is drawn in kilometres", async () => {
    const axes = {
      azimuth: [count(36, (at) => 10 * at), { units: "degrees" }],
      range: [count(50, (at) => 1000 * at), { units: "m" }],
    };
    const seen = await look(await stored(grid(axes, (azimuth) => azimuth)), SMALL);
    expect([seen.valueAt(30, 0), seen.valueAt(0, -30)]).toEqual([near(90, 5), near(180, 5)]);
  });
});

test("a map that was cut across the end of its longitudes is joined, and a gap stays blank", async () => {
  const across = (positions) =>
    look(
      grid({ lat: [[0, 10, 20], NORTH], lon: [positions, EAST] }, (_, x) => x),
      { ...SMALL, range: [0, 360] },
    );
  const joined = await across([0, 10, 20, 340, 350]);
  expect([joined.valueAt(-20, 10), joined.valueAt(20, 10)]).toEqual([near(340, 8), near(20, 8)]);
  expect((await across([0, 10, 20, 150, 160, 170])).valueAt(60, 10)).toBeUndefined();
});

describe("a grid with a position for each cell", () => {
  /** `place` takes the steps right and up, from -3 to 3, and the value is 7 in the top left corner. */
  const stored = (place, signX, signY, swapped) => {
    const cells = Array.from({ length: 49 }, (_, at) => {
      const steps = [(at % 7) - 3, Math.floor(at / 7) - 3];
      const [right, up] = swapped ? steps.reverse() : steps;
      return [signX * right, signY * up];
    });
    const of = (value, attributes) => ({
      values: Float64Array.from(cells, (cell) => value(...cell)),
      dimensions: ["j", "i"],
      attributes,
    });
    const variables = {
      lon: of((...cell) => place(...cell)[0], EAST),
      lat: of((...cell) => place(...cell)[1], NORTH),
      t: of((right, up) => 2 * up - right - 2, { coordinates: "lon lat" }),
    };
    return look(buildDataset({ dimensions: { j: 7, i: 7 }, variables }), SMALL);
  };
  const corners = (seen) => [seen.valueIn(0.02, 0.02), seen.valueIn(0.98, 0.02)];

  test.each(
    [1, -1].flatMap((x) =>
      [1, -1].flatMap((y) => [
        [x, y, false],
        [x, y, true],
      ]),
    ),
  )("has north up and east right, stored with signs %i and %i, swapped: %s", async (...order) => {
    const seen = await stored(
      (right, up) => [((540 + right) % 360) - (right >= 0 ? 360 : 0), 50 + up],
      ...order,
    );
    expect(corners(seen)).toEqual([near(7, 0.5), near(1, 0.5)]);
  });

  test.each([1, -1])("around the pole is no mirror image, with rows of sign %i", async (sign) => {
    const polar = (right, up) => [
      (Math.atan2(up - 0.2, right) * 180) / Math.PI,
      90 - Math.hypot(right, up - 0.2),
    ];
    expect(corners(await stored(polar, 1, sign, false))).toEqual([near(7, 0.5), near(1, 0.5)]);
  });
});

test("a cut through a cube is labelled by its longitude, and a polarisation by its letter", async () => {
  const attributes = {
    ...{
      CTYPE1: "GLON-SIN",
      CDELT1: -0.5,
      CRPIX1: 6,
      CRVAL1: 30,
      CTYPE2: "GLAT-SIN",
      CDELT2: 0.5,
      CRPIX2: 1,
    },
    ...{ CTYPE3: "FREQ", CUNIT3: "Hz", CRVAL3: 1420405751.75, CDELT3: 1e6, CRPIX3: 1 },
    ...{ CTYPE4: "STOKES", CRVAL4: -5, CDELT4: -1, CRPIX4: 1 },
  };
  const dimensions = { s: 2, f: 5, y: 5, x: 11 };
  const values = count(550, (at) => at % 11);
  const cube = buildDataset({
    dimensions,
    variables: { cube: { values, dimensions: Object.keys(dimensions), attributes } },
  });
  const seen = await look(cube, { ...SMALL, slice: { y: { stop: 1 }, s: { start: 1 } } });
  expect([seen.valueAt(32, 1.422e9), seen.valueIn(0.02, 0.5)]).toEqual([near(1, 0.3), near(0, 0.3)]);
  expect(seen.description).toContain("Stokes YY");
  expect((await plot(cube, SMALL)).description).toContain("FREQ 1420405752 Hz");
});

describe("a line", () => {
  const table = (columns) => buildDataset({ tables: { DATA: { columns } } });

  test("is not drawn across a gap, but across steps that grow", async () => {
    const runs = async (TIME) =>
      strokesOf(await look(table({ TIME, RATE: TIME.map(Math.sin) }), SMALL)).map(({ length }) => length);
    expect(await runs([0.5, 1, 2, 3, 50, 51, 52])).toEqual([4, 3]);
    expect(await runs(Array.from(count(12, (at) => 1.3 ** at)))).toEqual([12]);
  });

  test("of magnitudes has the bright end up, and finds its time in any column", async () => {
    const MAG = { values: [14, 15.5, 16], attributes: { units: "mag" } };
    const seen = await look(table({ ID: [1, 2, 3], MJD: [10, 20.5, 30], MAG }), SMALL);
    const [[first, , last]] = strokesOf(seen);
    expect([first, first[1] < last[1]]).toEqual([[tick(seen.xTicks, 10).x, tick(seen.yTicks, 14).y], true]);
  });

  test("of a spectrum in a row runs along that row's wavelengths", async () => {
    const cells = (values, name) => ({ values: Float64Array.from(values), dimensions: [name] });
    const columns = { WAVE: cells([1, 2, 3, 40, 50, 60], "a"), FLUX: cells([0, 0, 0, 7, 8, 9], "b") };
    const dataset = buildDataset({ dimensions: { a: 3, b: 3 }, tables: { DATA: { columns } } });
    const seen = await look(dataset, { ...SMALL, slice: { row: { start: 1 } } });
    expect(strokesOf(seen)[0][1]).toEqual([tick(seen.xTicks, 50).x, tick(seen.yTicks, 8).y]);
  });

  test("of a profile stands upright", async () => {
    const seen = await look(
      grid({ p: [[1000, 600, 200], { units: "hPa" }] }, (p) => p / 10),
      SMALL,
    );
    const [[ground, , top]] = strokesOf(seen);
    expect([ground, top[1] < ground[1]]).toEqual([
      [tick(seen.xTicks, 100).x, tick(seen.yTicks, 1000).y],
      true,
    ]);
  });

  test.each([
    ["360_day", 360],
    ["noleap", 365],
  ])("in the %s calendar has its years %i days apart", async (calendar, days) => {
    const time = [count(101, (at) => at * days), { units: "days since 1900-01-01", calendar }];
    const seen = await look(grid({ time }, Math.sin), SMALL);
    expect(strokesOf(seen)[0].at(-1)[0]).toBe(tick(seen.xTicks, 2000).x);
    expect(seen.texts).toContain(`time (${calendar})`);
  });
});

test("levels are told by their names, dates and scalar coordinates", async () => {
  const variables = {
    station: { values: ["Oslo", "Tromsø"], dimensions: ["station"] },
    time: {
      values: count(9, (at) => 59 + at),
      attributes: { units: "days since 2050-01-01", calendar: "360_day" },
    },
    height: { values: Float64Array.of(2), dimensions: [], attributes: { units: "m" } },
    t: { values: count(18), dimensions: ["station", "time"], attributes: { coordinates: "height" } },
  };
  const dataset = buildDataset({ dimensions: { station: 2, time: 9 }, variables });
  const told = async (slice) => (await plot(dataset, { ...SMALL, slice })).description;
  expect(await told({ station: { start: 1 } })).toContain("station Tromsø; height 2 m");
  expect(await told({ time: { stop: 1 } })).toContain("2050-02-30 00:00 (360_day)");
  expect((await look(dataset, SMALL)).yTicks.map(({ text }) => text)).toEqual(["Oslo", "Tromsø"]);
});

test("flags are named on the colour bar, if all of them have names", async () => {
  const attributes = { flag_values: Int8Array.of(100, 0, 1), flag_meanings: "sea_ice sea land" };
  const seen = await look(image(Int8Array.of(0, 1, 100, 0), 2, attributes), SMALL);
  const shades = [...seen.svg.matchAll(/stop-color="#(.*?)"/g)].map(([, shade]) => Buffer.from(shade, "hex"));
  expect(seen.texts.slice(-4, -1)).toEqual(["sea", "land", "sea ice"]);
  expect(seen.pixel(0.8, 0.8).slice(0, 3)).toEqual([...shades[2]].map((part) => near(part, 2)));
  expect((await look(image(Int8Array.of(0, 1, 50, 0), 2, attributes), SMALL)).texts).not.toContain("sea");
});

test.each([
  ["INTERLACE_PIXEL", ["y", "x", "c"], [255, 0, 9, 0, 0, 0, 0, 0, 0, 1, 2, 3]],
  ["INTERLACE_PLANE", ["c", "y", "x"], [255, 0, 0, 1, 0, 0, 0, 2, 9, 0, 0, 3]],
])("an HDF5 image with %s has its own colours", async (INTERLACE_MODE, dimensions, bytes) => {
  const attributes = { CLASS: "IMAGE", IMAGE_SUBCLASS: "IMAGE_TRUECOLOR", INTERLACE_MODE };
  const variables = { photo: { values: Uint8Array.from(bytes), dimensions, attributes } };
  const seen = await look(buildDataset({ dimensions: { y: 2, x: 2, c: 3 }, variables }), SMALL);
  expect([seen.pixel(0.2, 0.2), seen.pixel(0.8, 0.8), seen.levels]).toEqual([
    [255, 0, 9, 255],
    [1, 2, 3, 255],
    [],
  ]);
});
