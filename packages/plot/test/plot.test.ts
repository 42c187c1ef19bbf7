import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sample } from "../../../test/support/tools.ts";
import { buildDataset, convert, MemorySink, open } from "../../convert/dist/index.js";
import { encodeRecord } from "../../datamap/dist/index.js";
import { colourStretch, Distribution } from "../dist/drawing/stretch.js";
import { numberTicks } from "../dist/drawing/ticks.js";
import { canPlot, obviousPath, plot } from "../dist/index.js";
import { count, EAST, grid, image, lon, NORTH, near, SMALL } from "./datasets.ts";
import { look } from "./look.ts";

describe("a map", () => {
  const northward = [count(9, (at) => 5 * at), NORTH];
  const southward = [northward[0].toReversed(), NORTH];
  test.each([
    ["south first", grid({ lat: northward, lon }, (y, x) => x + 2 * y)],
    ["north first", grid({ lat: southward, lon }, (y, x) => x + 2 * y)],
    ["longitude first", grid({ lon, lat: southward }, (x, y) => x + 2 * y)],
    ["before its levels", grid({ lat: southward, lon, z: [count(7)] }, (y, x, z) => x + 2 * y + 500 * z)],
  ])("stored %s has north up, east right and its values in place", async (_name, dataset) => {
    const seen = await look(dataset, SMALL);
    expect([seen.valueAt(10, 30), seen.valueAt(45, 5)]).toEqual([near(70, 2), near(55, 2)]);
    expect([seen.valueIn(0.02, 0.02), seen.valueIn(0.98, 0.98)]).toEqual([near(80, 2), near(55, 2)]);
    expect(seen.texts).toEqual(expect.arrayContaining(["lon (°E)", "lat (°N)"]));
  });

  test("runs on across the meridian, and cells of uneven size keep their places", async () => {
    const axes = { lat: [[0, 2, 4, 30], NORTH], lon: [[340, 350, 0, 10], EAST] };
    const seen = await look(
      grid(axes, (y, x) => y + ((x + 20) % 360)),
      SMALL,
    );
    expect([seen.valueAt(370, 15), seen.valueAt(340, 19)]).toEqual([near(34, 1), near(30, 1)]);
  });

  test("with latitudes for each cell is turned north up", async () => {
    const dimensions = ["y", "x"];
    const values = count(20, (at) => 50 - Math.floor(at / 4));
    const variables = {
      lat: { values, dimensions, attributes: NORTH },
      t: { values, dimensions, attributes: { coordinates: "lat" } },
    };
    const seen = await look(buildDataset({ dimensions: { y: 5, x: 4 }, variables }), SMALL);
    expect([seen.path, seen.valueIn(0.5, 0.02)]).toEqual(["t", near(50, 0.1)]);
  });
});

test("an image has its first row at the bottom, unless HDF5's convention puts it on top", async () => {
  const corner = async (attributes) =>
    (await look(image(count(25), 5, attributes), SMALL)).valueIn(0.01, 0.99);
  expect([await corner({}), await corner({ CLASS: "IMAGE" })]).toEqual([near(0, 0.5), near(20, 0.5)]);
});

test("a section has time across, with its gaps, and pressure downwards", async () => {
  const time = [[0, 1, 2, 3, 20, 21, 22, 23], { units: "hours since 2020-02-03" }];
  const seen = await look(
    grid({ time, p: [[1000, 700, 400], { units: "hPa" }] }, (_, p) => p),
    SMALL,
  );
  expect([seen.valueIn(0.05, 0.05), seen.valueIn(0.95, 0.95), seen.valueIn(0.5, 0.5)]).toEqual([
    near(400, 10),
    near(1000, 10),
    undefined,
  ]);
  expect(seen.texts).toEqual(expect.arrayContaining(["time (UTC, 2020-02-03)", "12:00"]));
});

describe("colours", () => {
  test("show unpacked values, and leave missing ones blank", async () => {
    const attributes = { scale_factor: 0.5, add_offset: 100, _FillValue: -1, valid_max: 50, units: "kg m-2" };
    const seen = await look(image(Int16Array.of(0, -1, 20, 40, 99, 10), 3, attributes), SMALL);
    const cells = [0.75, 0.25].flatMap((down) => [0.2, 0.5, 0.8].map((across) => seen.valueIn(across, down)));
    expect(cells).toEqual([
      near(100, 0.3),
      undefined,
      near(110, 0.3),
      near(120, 0.3),
      undefined,
      near(105, 0.3),
    ]);
    expect(seen.texts).toContain("image (kg m⁻²)");
  });

  test.each([100, 10_000])("of %i values are not decided by an outlier", async (length) => {
    const seen = await look(
      image(
        count(length, (at) => (at === 7 ? 1e20 : at % 10)),
        10,
      ),
      SMALL,
    );
    expect(Math.max(...seen.barValues)).toEqual(near(9, 1));
  });

  test("of a velocity are centred on zero, and a range overrides them", async () => {
    const winds = image(
      count(100, (at) => at - 20),
      10,
      { units: "m s-1" },
    );
    const [own, fixed] = [await look(winds, SMALL), await look(winds, { ...SMALL, range: [0, 10] })];
    expect(own.barValues[0]).toBe(-own.barValues.at(-1));
    expect([fixed.barValues[0], fixed.barValues.at(-1), fixed.valueIn(0.55, 0.75)]).toEqual([
      0,
      10,
      near(5, 0.2),
    ]);
  });

  test("of an RGBA field are its own", async () => {
    const seen = await look(
      image(Uint32Array.of(0xff0000ff, 0x0000ffff, 0, 0), 2, { mdv_encoding: "rgba32" }),
      SMALL,
    );
    expect([seen.pixel(0.2, 0.8), seen.barValues]).toEqual([[255, 0, 0, 255], []]);
  });
});

test("levels are listed, labelled and picked, and an empty first one is passed over", async () => {
  const axes = { z: [[1, 2, 3], { units: "km" }], lat: [[0, 5, 10], NORTH], lon };
  const volume = grid(axes, (z, _, x) => (z === 1 ? Number.NaN : 100 * z + x));
  expect((await plot(volume, SMALL)).levels).toEqual([
    { dimension: "z", size: 3, index: 1, label: "z 2 km" },
  ]);
  const top = await look(volume, { ...SMALL, slice: { z: { start: -1 }, lon: { start: 4 } } });
  expect([top.levels[0].label, top.valueIn(0.01, 0.5)]).toEqual(["z 3 km", near(320, 1)]);
  expect((await look(volume, { slice: { z: { stop: 1 } } })).texts).toContain("All values are missing");
  await expect(plot(volume, { slice: { zz: {} } })).rejects.toThrow(/no dimension .* "zz"/);
});

describe("a weather radar", () => {
  const range = [count(50, (at) => at + 0.5), { units: "km", standard_name: "projection_range_coordinate" }];
  const angle = (name, positions) => [positions, { units: "degree", standard_name: `ray_${name}_angle` }];

  test("sweeps clockwise from north, over less ground the higher it looks", async () => {
    const axes = {
      elevation: angle("elevation", [0, 60]),
      azimuth: angle(
        "azimuth",
        count(36, (at) => 10 * at),
      ),
      range,
    };
    const turning = await look(
      grid(axes, (_, azimuth) => azimuth),
      SMALL,
    );
    expect(
      [
        [30, 0],
        [0, -30],
        [-30, 0],
        [48, 48],
      ].map((point) => turning.valueAt(...point)),
    ).toEqual([near(90, 5), near(180, 5), near(270, 5), undefined]);
    const raised = await look(
      grid(axes, (_elevation, _azimuth, distance) => distance),
      { ...SMALL, slice: { elevation: { start: 1 } } },
    );
    expect(raised.valueAt(15, 0)).toEqual(near(30, 1.5));
  });

  test("that nods is seen from the side", async () => {
    const seen = await look(
      grid({ elevation: angle("elevation", count(80)), range }, (elevation) => elevation),
      SMALL,
    );
    expect([seen.valueAt(20, 20), seen.valueAt(40, 7)]).toEqual([near(45, 2), near(10, 2)]);
  });

  test("in CfRadial has its sweeps as levels", async () => {
    const azimuth = count(72, (at) => (200 + 10 * at) % 360);
    const along = (values, dimension = "time") => ({ values, dimensions: [dimension] });
    const dataset = buildDataset({
      dimensions: { time: 72, range: 50, sweep: 2 },
      variables: {
        range: { values: range[0], attributes: range[1] },
        azimuth: along(azimuth),
        elevation: { ...along(count(72, (at) => (at < 36 ? 1 : 3))), attributes: { units: "degrees" } },
        sweep_start_ray_index: along(Int32Array.of(0, 36), "sweep"),
        sweep_end_ray_index: along(Int32Array.of(35, 71), "sweep"),
        DBZ: {
          values: count(3600, (at) => azimuth[Math.floor(at / 50)] + (at < 1800 ? 0 : 1000)),
          dimensions: ["time", "range"],
        },
      },
    });
    const seen = await look(dataset, { ...SMALL, slice: { sweep: { start: 1 } } });
    expect([seen.valueAt(30, 0), seen.levels]).toEqual([
      near(1090, 5),
      [{ dimension: "sweep", size: 2, index: 1, label: "elevation 3°" }],
    ]);
  });
});

describe("SuperDARN records", () => {
  const short = (value) => ({ type: "int16", value });
  /** A record every 3 s. Beams take turns, and the gates are spaced differently from the 30th on. */
  const bytes = Buffer.concat(
    Array.from({ length: 60 }, (_, at) => {
      const clock = { yr: 2024, mo: 1, dy: 2, hr: 3, mt: Math.floor(at / 20), sc: (3 * at) % 60 };
      const scalars = {
        "fitacf.revision.major": 3,
        bmnum: at % 3,
        nrang: 10,
        frang: 200,
        rsep: at < 30 ? 100 : 50,
      };
      return encodeRecord({
        scalars: new Map([
          ...Object.entries(clock).map(([part, value]) => [`time.${part}`, short(value)]),
          ...Object.entries(scalars).map(([name, value]) => [name, short(value)]),
        ]),
        arrays: new Map([
          ["slist", { type: "int16", shape: [2], values: Int16Array.of(2, 6) }],
          ["v", { type: "float32", shape: [2], values: Float32Array.of(100 * (at % 3), 500) }],
        ]),
      });
    }),
  );

  test.each(["datamap", "cdf5"])("in %s show one beam's echoes by slant range and time", async (to) => {
    const sink = new MemorySink();
    await convert(bytes, sink, { to });
    const seen = await look(await open(sink.bytes()), { ...SMALL, slice: { bmnum: { start: 2, stop: 3 } } });
    const column = (across) => [300, 400, 500, 800].map((km) => seen.valueIn(across, seen.fromTop(km)));
    expect(column(0.2)).toEqual([undefined, near(200, 5), undefined, near(500, 5)]);
    expect(column(0.8)).toEqual([near(200, 5), undefined, near(500, 5), undefined]);
    expect([seen.path.endsWith("v"), seen.levels]).toEqual([
      true,
      [{ dimension: "bmnum", size: 3, index: 2, label: "beam 2" }],
    ]);
    expect(seen.texts).toEqual(expect.arrayContaining(["slant range (km)", "time (UTC, 2024-01-02)"]));
  });

  test("show one beam of many scans, and all of a few", async () => {
    const dataset = await open(bytes);
    expect((await plot(dataset, SMALL)).description).toContain("beam 0");
    expect((await plot(dataset, { ...SMALL, slice: { time: { stop: 6 } } })).description).toContain(
      "all beams",
    );
  });
});

describe("a line", () => {
  const strokeOf = (svg) => /stroke-linejoin="round" d="(.*?)"/.exec(svg)[1];

  test("runs along a table's time, and breaks at missing values", async () => {
    const columns = {
      TIME: [10.5, 20, 30, 40, 50],
      RATE: { values: [1.5, 2, Number.NaN, 4, 3], attributes: { units: "ct/s" } },
    };
    const seen = await look(buildDataset({ tables: { CURVE: { columns } } }), SMALL);
    const [, [start]] = strokeOf(seen.svg)
      .split("M")
      .slice(1)
      .map((run) => run.split("L").map((point) => point.split(" ").map(Number)));
    const tick = (ticks, value) => ticks.find(({ text }) => Number(text) === value);
    expect(start).toEqual([tick(seen.xTicks, 40).x, tick(seen.yTicks, 4).y]);
    expect(seen.texts).toEqual(expect.arrayContaining(["TIME", "RATE (ct/s)"]));
  });

  test("of many values keeps a narrow peak, in a small document", async () => {
    const seen = await look(
      buildDataset({
        variables: {
          flux: { values: count(90_000, (at) => (at === 4321 ? 50 : at % 2)), dimensions: ["n"] },
        },
      }),
      SMALL,
    );
    const top = Math.min(...[...strokeOf(seen.svg).matchAll(/ ([\d.]+)/g)].map(([, y]) => Number(y)));
    expect([top, seen.svg.length < 100_000]).toEqual([seen.yTicks.find(({ text }) => text === "50").y, true]);
  });
});

test("a 40 GB image is sampled, not loaded", async () => {
  const cards = [
    "SIMPLE  =                    T",
    ...Object.entries({ BITPIX: 8, NAXIS: 2, NAXIS1: 20_160, NAXIS2: 2_000_000 }).map(
      ([key, value]) => `${key.padEnd(8)}= ${String(value).padStart(20)}`,
    ),
    "END",
  ];
  const header = Buffer.from(
    cards
      .map((card) => card.padEnd(80))
      .join("")
      .padEnd(2880),
  );
  let fetched = 0;
  const read = async (offset, target) => {
    fetched += target.length;
    target.fill(Math.floor(offset / 20_160 / 10_000));
    if (offset < 2880) target.set(header.subarray(offset, offset + target.length));
  };
  const seen = await look(await open({ name: "huge.fits", size: 2880 + 20_160 * 2_000_000, read }), SMALL);
  expect([fetched < 80e6, seen.valueAt(10_000, 1_500_000)]).toEqual([true, near(150, 3)]);
  expect(seen.description).toContain("a sample of 1 in 16000 values");
});

test("text from a file stays text", async () => {
  const hostile = '</text><script>alert("x")</script>\u0000\u202e\ud800&';
  const { svg } = await plot(image(count(4), 2, { long_name: hostile, units: hostile }), SMALL);
  expect(svg).toContain("&#60;script&#62;");
  expect([/<script|[\0\u202e]|&(?!#)/.test(svg), svg.isWellFormed()]).toEqual([false, true]);
});

test("infinite values give the colour bar a pointed end", () => {
  const clipped = (...values) => colourStretch(new Distribution(Float64Array.from(values)), false).clipped;
  expect([clipped(0, 1), clipped(0, 1, Infinity), clipped(-Infinity, 0, 1)]).toEqual([
    [false, false],
    [false, true],
    [true, false],
  ]);
});

test("ticks that differ only in a float's last digits have different labels", () => {
  const texts = numberTicks([2459000.5, 2459000.500000005, 2459000.50000001]).map(({ text }) => text);
  expect(texts).toEqual(["2459000.500000000", "2459000.500000005", "2459000.500000010"]);
});

test("any numbers give a drawing whose own numbers are finite", async () => {
  const number = fc.oneof(
    fc.double(),
    fc.constantFrom(0, 1, Number.NaN, 1e308, -1e308, 5e-324, 1 + 2 ** -52),
  );
  const numbers = (length) => fc.array(number, { minLength: length, maxLength: length });
  const units = fc.constantFrom("", "degrees_east", "days since 2000-01-01", "m/s");
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 2 }).chain(numbers),
      fc.integer({ min: 1, max: 3 }).chain(numbers),
      numbers(6),
      units,
      fc.boolean(),
      async (ys, xs, values, unit, sorted) => {
        const axes = { y: [ys], x: [sorted ? Float64Array.from(xs).sort() : xs, { units: unit }] };
        let at = 0;
        const { svg } = await plot(
          grid(axes, () => values[at++], { units: unit }),
          { path: "field", width: 200, height: 200 },
        );
        expect(svg.replace(/href=".*?"/, "")).not.toMatch(/NaN|Infinity|undefined/);
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});

test("64-bit integers, complex numbers and booleans can be plotted, and text cannot", async () => {
  const variables = {
    big: {
      values: BigInt64Array.of(2n ** 60n + 1n, 0n, 2n ** 61n),
      dimensions: ["n"],
      attributes: { _FillValue: 0n },
    },
    wave: {
      values: Float32Array.of(3, 4, 6, 8, 0, 1),
      type: { kind: "complex", part: "float32" },
      dimensions: ["n"],
    },
    flag: { values: [true, false, true], dimensions: ["n"] },
    name: { values: ["a", "b", "c"], dimensions: ["n"] },
  };
  const dataset = buildDataset({ dimensions: { n: 3 }, variables });
  expect(Object.keys(variables).map((path) => canPlot(dataset, path))).toEqual([true, true, true, false]);
  expect((await look(dataset, { path: "big" })).texts).toContain("2.0e18");
  expect((await look(dataset, { path: "wave" })).texts).toEqual(
    expect.arrayContaining(["magnitude of wave", "10"]),
  );
  await expect(plot(dataset, { path: "name" })).rejects.toThrow("its values are text");
});

test.each([
  ["cube.fits", "PRIMARY"],
  ["events.fits", "EVENTS/ENERGY"],
  ["climate.nc", "air"],
  ["radar.mdv", "DBZ"],
  ["datamap/radar.fitacf", "fitacf/v"],
  ["datamap/radar.rawacf", "rawacf/pwr0"],
])("the obvious variable of %s is %s", async (name, path) => {
  const dataset = await open(sample(name));
  await dataset.close();
  expect(obviousPath(dataset)).toBe(path);
});
