import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  attributesOf,
  be,
  card,
  counting,
  messages,
  primary,
  tableFile,
  valuesOf,
} from "../../../test/support/files.ts";
import { sample, sciconv } from "../../../test/support/tools.ts";
import { buildDataset, open, validate } from "../src/index.ts";
import { bytesAs, converted, lifted } from "./support.ts";

const read = (name) => readFileSync(sample(name));
const namesIn = ({ variables }) => variables.map(({ name }) => name).join(" ");

describe("select", () => {
  test("keeps a variable's coordinates, their bounds and its grid mapping", async () => {
    expect(namesIn(await open(await bytesAs(read("radar.mdv"), "cdf5", { select: ["V?L"] })))).toBe(
      "VEL time time_bounds elevation azimuth range",
    );
    expect(namesIn(await open(await bytesAs(read("lambert.mdv"), "cdf5", { select: ["T*"] })))).toBe(
      "TEMP time time_bounds z y x crs",
    );
    const air = await open(await bytesAs(read("model-run.nc"), "cdf2", { select: ["air"] }));
    expect([namesIn(air), air.dimensions.map(({ name }) => name).join(" ")]).toEqual([
      "time run level lat lon air",
      "time level lat lon",
    ]);
  });

  test.each([
    [["EVENTS"], "TIME ENERGY PHA DETECTOR"],
    [["EVENTS/PHA", "/EVENTS/E*"], "ENERGY PHA"],
    [["PHA"], "PHA"],
  ])("%j picks columns of a table, and leaves valid FITS", async (select, columns) => {
    const { bytes, notable } = await converted(read("events.fits"), "fits", { select });
    const table = (await open(bytes)).table("EVENTS");
    expect([namesIn({ variables: table.columns }), attributesOf(table.column("PHA"))]).toEqual([
      columns,
      { _FillValue: -1, TLMIN: 0 },
    ]);
    expect([notable, (await validate(bytes)).valid]).toEqual([[], true]);
  });

  test.each([
    ["indexed", "owner indexed"],
    ["gathered", "lat land gathered"],
    ["far", "far grid/height"],
  ])("%s keeps what places its values", async (name, kept) => {
    const along = (dimension, attributes) => ({
      dimensions: [dimension],
      values: Int32Array.of(0, 1),
      attributes,
    });
    const dataset = buildDataset({
      variables: {
        owner: along("obs", { instance_dimension: "station" }),
        indexed: along("obs"),
        lat: along("lat"),
        land: along("land", { compress: "lat" }),
        gathered: along("land"),
        far: along("n", { coordinates: "grid/height" }),
      },
      groups: { grid: { variables: { height: along("m"), other: along("m") } } },
    });
    const { variables, groups } = await lifted(await bytesAs(dataset, "cdf5", { select: [name] }));
    const inner = groups.flatMap((group) => group.variables.map((it) => `${group.name}/${it.name}`));
    expect([...variables.map((it) => it.name), ...inner].join(" ")).toBe(kept);
  });

  test("a primary array takes its world coordinates with it", async () => {
    const cards = [card("CTYPE1", "RA---TAN"), card("CRPIX1", 1), card("CD1_1A", 2), card("OBJECT", "M31")];
    const table = tableFile([["A", "1B"]], [be("i1", 1)]).subarray(2880);
    const input = Buffer.concat([primary(cards, { axes: [2], data: [1, 2] }), table]);
    const keywords = async (select) =>
      Object.keys(attributesOf(await open(await bytesAs(input, "fits", { select })))).join(" ");
    expect([await keywords(["A"]), await keywords(["*"])]).toEqual(["OBJECT", "CTYPE1 CRPIX1 CD1_1A OBJECT"]);
  });

  test("a pattern that matches nothing is a mistake", async () => {
    await expect(bytesAs(read("radar.mdv"), "cdf5", { select: ["DBZ", "V.L"] })).rejects.toMatchObject({
      code: "usage",
      message: expect.stringContaining('named "V.L". Choose from: DBZ, VEL'),
    });
  });
});

describe("slice", () => {
  test.each([
    ["model-run.nc", "lon", "rain", 2],
    ["radar.mdv", "range", "VEL", 3],
    ["events.fits", "EVENTS/row", "EVENTS/DETECTOR", 0],
    ["heap.fits", "row", undefined, 0],
    ["tiles.fits.fz", undefined, undefined, 1],
  ])("of %s gives what a strided read does", async (name, dimension, path, axis) => {
    const whole = await open(read(name));
    const [table] = whole.tables;
    const lists = table?.columns.find(({ type }) => type.kind === "ragged");
    const wanted = path ?? (dimension ? `${table.name}/${lists.name}` : whole.variables[0].name);
    const { shape, dimensions } = whole.variable(wanted);
    const along = (value, other) => shape.map((_, at) => (at === axis ? value : other));
    await fc.assert(
      fc.asyncProperty(
        fc.nat(shape[axis] - 1),
        fc.integer({ min: 1, max: 3 }),
        fc.constantFrom("fits", "cdf5"),
        async (start, step, to) => {
          const bytes = await bytesAs(whole, to, {
            slice: { [dimension ?? dimensions[axis].name]: { start, step } },
          });
          expect(await valuesOf(await lifted(bytes), wanted)).toEqual(
            await valuesOf(whole, wanted, { start: along(start, 0), step: along(step, 1) }),
          );
        },
      ),
      { seed: 1, numRuns: 8 },
    );
  });

  test("reads only what it keeps", async () => {
    const source = counting(await bytesAs(buildDataset({ variables: { a: new Int32Array(1e6) } }), "cdf5"));
    await bytesAs(source, "cdf5", { slice: { a: { start: -10 } } });
    expect(source.bytesRead).toBeLessThan(3e5);
  });

  const image = (...cards) => primary(cards, { axes: [4, 2], data: Array(8).fill(1) });
  const ragged = buildDataset({
    variables: {
      count: { values: Int32Array.of(1, 2), attributes: { sample_dimension: "obs" } },
      obs: [1, 2, 3],
    },
  });
  const cells = tableFile([["A", "2B"]], [be("i1", 1, 2)], { cards: [card("1CRPX1", 1.5)] });

  test.each([
    [image(), { z: { start: 1 } }, 'no dimension named "z". Choose from: y, x'],
    [image(), { x: { start: 4 } }, "takes none of its 4 steps"],
    [image(), { x: { step: 0 } }, "a step of at least 1"],
    [image(), { x: { end: 2 } }, "slice.x has the wrong type"],
    [image(card("CPDIS1", "Lookup")), { x: { start: 1 } }, "keyword CPDIS1 wrong"],
    [image(card("CRPIX1", "middle")), { x: { start: 1 } }, "keyword CRPIX1 wrong"],
    [cells, { A_dim: { start: 1 } }, "keyword 1CRPX"],
    [ragged, { obs: { start: 1 } }, "would spoil count"],
    [ragged, { count: { start: 1 } }, "would spoil count"],
  ])("refusal %#", (input, slice, message) =>
    expect(bytesAs(input, "cdf5", { slice })).rejects.toThrow(message),
  );

  test("IRAF's offsets follow, and its sections are warned of", async () => {
    const input = image(card("LTV1", -10), card("LTM1_1", 0.5), card("DATASEC", "[1:4,1:2]"));
    const { bytes, notable } = await converted(input, "fits", { slice: { x: { start: 1, step: 2 } } });
    // Detector pixel 24 was pixel 2, and is now the first.
    expect([attributesOf(await open(bytes)), messages(notable)]).toMatchObject([
      { LTV1: -5, LTM1_1: 0.25 },
      [expect.stringContaining("DATASEC")],
    ]);
  });

  test.each([
    ["lon=1:3", [10.1, 10.2]],
    ["lon=::3", [10, 10.3]],
    ["lon=-1", [10.3]],
    ["lon=0", [10]],
    ["lon=2:99", [10.2, 10.3]],
  ])("--slice %s", async (text, values) => {
    const { stdout } = sciconv(
      ["convert", sample("model-run.nc"), "-", "--to", "cdf2", "--select", "lon", "--slice", text],
      { encoding: "buffer" },
    );
    expect(await valuesOf(await open(stdout), "lon")).toEqual(values);
  });

  test("a malformed --slice is wrong usage", () => {
    expect(sciconv(["convert", "a", "b.nc", "--slice", "lon=1-3"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("DIM=START:STOP"),
    });
  });
});

test("coordinates says so if it has none to add", async () => {
  const { notable } = await converted(read("events.fits"), "cdf5", { coordinates: true });
  expect(messages(notable)).toEqual([expect.stringContaining("no latitude and longitude are added")]);
});

test("coordinates spreads the axes of a latitude-longitude grid over its cells, once", async () => {
  const once = await bytesAs(read("model-run.nc"), "cdf2", { select: ["air"], coordinates: true });
  const file = await open(await bytesAs(once, "cdf2", { coordinates: true }));
  expect(attributesOf(file.variable("air")).coordinates).toBe("run lat_2 lon_2");
  expect(await valuesOf(file, "lat_2", { step: [1, 3] })).toEqual([50, 50, 49, 49, 48, 48]);
});
