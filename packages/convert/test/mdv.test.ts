import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeNetcdf } from "@sciconv/netcdf-classic";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runInBrowserBuild } from "../../../test/support/browser.ts";
import { attributesOf, be, messages, plain, valuesOf } from "../../../test/support/files.ts";
import { BLOCKS, INDEXES, MAPS, mdvFile, NOON, PLAIN_FILES } from "../../../test/support/mdv-files.ts";
import { ROOT, sample, scratch } from "../../../test/support/tools.ts";
import {
  buildDataset,
  convert,
  decode,
  MemorySink,
  open,
  SciconvError,
  setAttributes,
  validate,
} from "../src/index.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const CARRIERS = ["cdf5", "cdf2", "netcdf4", "fits"];
const FORECAST = readFileSync(sample("model-run.nc"));
const FIRST_STEP = { slice: { time: { stop: 1 } } };
const physical = async (file, name) => plain(decode(file.variable(name), await file.variable(name).read()));
const asMdv = async (input, options) => open(await bytesAs(input, "mdv", options));
const coordinate = (values, units, more = {}) => ({ values, attributes: { units, ...more } });

/** A 2 by 3 grid of one time. */
const grid = (field = {}, variables = {}) =>
  buildDataset({
    variables: {
      time: coordinate([12], "hours since 2024-07-03"),
      y: coordinate([10, 11], "degrees_north"),
      x: coordinate([20, 21, 22], "degrees_east"),
      ...variables,
      v: { dimensions: ["y", "x"], values: Float32Array.of(1, 2, 3, 4, 5, 6), ...field },
    },
  });
const projected = (crs, x = [500000, 503000, 506000]) =>
  grid(
    { attributes: { grid_mapping: "crs" } },
    {
      y: coordinate([0, 3000], "m"),
      x: coordinate(x, "m"),
      crs: { dimensions: [], values: [0], attributes: crs },
    },
  );
const withLevels = (z) =>
  grid({ dimensions: ["z", "y", "x"], values: new Float32Array(6 * z.values.length) }, { z });

describe("from MDV and back", () => {
  test.each(
    Object.entries(PLAIN_FILES).flatMap(([name, file]) => CARRIERS.map((to) => [name, to, mdvFile(file)])),
  )("%s returns through %s byte for byte", async (_name, to, bytes) => {
    const back = await converted(await bytesAs(bytes, to), "mdv");
    expect([back.notable, back.bytes.equals(bytes)]).toEqual([[], true]);
  });

  test.each(["gzip", "zlib", "none"])(
    "a file that we wrote with %s returns byte for byte, with or without positions",
    async (compress) => {
      for (const name of ["radar.mdv", "lambert.mdv"]) {
        const ours = await bytesAs(readFileSync(sample(name)), "mdv", { compress });
        for (const coordinates of [false, true])
          expect((await bytesAs(await bytesAs(ours, "cdf5", { coordinates }), "mdv")).equals(ours)).toBe(
            true,
          );
      }
    },
  );

  test("without residue, the attributes alone give the same dataset back", async () => {
    for (const bytes of [readFileSync(sample("radar.mdv")), mdvFile(PLAIN_FILES.maps)]) {
      const back = await asMdv(await bytesAs(bytes, "cdf5", { residue: false }), { residue: false });
      const original = await open(bytes);
      expect(back.variables.filter(({ shape }) => shape.length === 4)).toHaveLength(
        original.variables.filter(({ shape }) => shape.length === 4).length,
      );
      expect(attributesOf(back)).toMatchObject(attributesOf(original));
    }
  });

  test("a slice moves the grid's corner, steps and levels, and adds no chunk", async () => {
    const slice = { x: { start: 1, step: 2 }, y: { start: -1 }, z: { start: 1 } };
    const bytes = mdvFile({
      fields: [{ ...MAPS.lambertSouth, vlevel_type: 8, types: [1, 3], levels: [0, 500] }],
    });
    const sliced = await bytesAs(bytes, "mdv", { slice });
    const file = await open(sliced);
    expect(await Promise.all(["F", "x", "y", "z"].map((name) => valuesOf(file, name)))).toEqual([
      [21, 23],
      [-450000, 450000],
      [700000],
      [500],
    ]);
    expect(attributesOf(file.variable("crs"))).toEqual(attributesOf((await open(bytes)).variable("crs")));
    // max_nx, max_ny, max_nz and n_chunks; then the kind of the one level.
    expect([sliced.subarray(80, 96), sliced.readInt32BE(1448)]).toEqual([be("i4", 2, 1, 1, 0), 3]);
  });

  test("a slice has its own min_value and max_value, and keeps those of the whole volume", async () => {
    const bytes = mdvFile({ fields: [{ scale: 1, bias: 0 }] });
    be("f4", 1, 23, 1, 23).copy(bytes, 1024 + 264);
    const sliced = await bytesAs(bytes, "mdv", { slice: { z: { start: 1 } } });
    expect(sliced.subarray(1024 + 264, 1024 + 280)).toEqual(be("f4", 12, 23, 1, 23));
  });

  test.each([
    ...["gzip", "wideGzip", "zlib", "rle8"].map((name) => [`${name} levels`, [BLOCKS[name]]]),
    ["a gzip volume", BLOCKS.gzip],
    ["plain levels", undefined],
  ])(
    "a stale range in %s returns, and is measured again once the packing is edited",
    async (_name, blocks) => {
      const stale = mdvFile({ fields: [{ scale: 1, bias: 0, blocks }] });
      be("f4", 5, 7, -10, 50).copy(stale, 1024 + 264);
      const there = await bytesAs(stale, "cdf5");
      const rangeAfter = async (bytes) => (await bytesAs(bytes, "mdv")).subarray(1024 + 264, 1024 + 280);
      expect(await rangeAfter(there)).toEqual(be("f4", 5, 7, -10, 50));
      const rescaled = await setAttributes(await open(there), { F: { scale_factor: Float32Array.of(3) } });
      expect((await rangeAfter(rescaled)).subarray(0, 8)).toEqual(be("f4", 3, 69));
    },
  );

  describe("after xarray", () => {
    const read = (name) => readFileSync(sample(name));
    /** `edits` gives, for a variable's name, the attributes to set, or with undefined to delete. */
    const edited = async (bytes, edits) => {
      const file = await open(await bytesAs(bytes, "cdf5"));
      const variables = file.variables.map((variable) => {
        const attributes = new Map(variable.attributes);
        for (const [name, value] of Object.entries(edits[variable.name] ?? {})) {
          if (value === undefined) attributes.delete(name);
          else attributes.set(name, { type: { kind: "text" }, value });
        }
        return { ...variable, attributes };
      });
      return converted({ ...file, variables }, "mdv");
    };
    const unplaced = {
      grid_mapping: undefined,
      mdv_proj_type: undefined,
      mdv_proj_origin_lat: undefined,
      mdv_proj_origin_lon: undefined,
    };

    test("times in units that are spelt anew add no chunks", async () => {
      const time = { units: "seconds since 1970-01-01T00:00:00+00:00" };
      const { bytes } = await edited(read("radar.mdv"), { time });
      expect(bytes.equals(await bytesAs(read("radar.mdv"), "mdv"))).toBe(true);
    });

    test.each([
      ["lambert.mdv", { TEMP: unplaced }, "crs"],
      ["radar.mdv", { DBZ: unplaced }, "VEL"],
      ["radar.mdv", { DBZ: unplaced, VEL: unplaced }, "its MDV header"],
    ])("a field of %s that has lost its projection gets it back: case %#", async (name, edits, source) => {
      const { bytes, notable } = await edited(read(name), edits);
      expect(messages(notable)[0]).toContain(`is given that of ${source}`);
      expect(bytes.equals(await bytesAs(read(name), "mdv"))).toBe(true);
    });
  });

  test("chunks that all claim the same bytes are refused, and not each read", async () => {
    const bytes = mdvFile({ chunks: [8000, 8].map((size) => [4, Buffer.alloc(size)]) });
    const first = bytes.readInt32BE(104);
    bytes.copy(bytes, first + 512, first, first + 512);
    await expect(bytesAs(bytes, "cdf5")).rejects.toThrow("chunk 1: it overlaps other chunks");
  });

  test("a field that cannot be read stops a conversion, unless it is left out", async () => {
    const bytes = mdvFile({ fields: [{ field_name: "A", blocks: [BLOCKS.lzo], compression_type: 2 }, {}] });
    await expect(bytesAs(bytes, "cdf5")).rejects.toThrow(/LZO.*--lossy/);
    expect((await converted(bytes, "cdf5", { select: ["F"] })).notable).toEqual([]);
    expect((await converted(bytes, "cdf5", { lossy: true })).notable).toMatchObject([
      { kind: "lost", path: "/A" },
    ]);
  });

  test("damage gives a typed error or a result, and never anything else", async () => {
    const seeds = [readFileSync(sample("radar.mdv")), await bytesAs(FORECAST, "mdv", FIRST_STEP)];
    const edits = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 49, 127, 128, 255)), {
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...seeds),
        edits,
        fc.constantFrom("cdf5", "fits", "mdv"),
        async (seed, changes, to) => {
          const bytes = Buffer.from(seed);
          // Most of a header is zeros that mean nothing, so the edits aim at words that are in use.
          const used = [...seed.keys()].filter(
            (at) => seed.readUInt32BE(Math.min(at & ~3, seed.length - 4)) !== 0,
          );
          for (const [at, value] of changes) bytes[used[at % used.length]] = value;
          for (const attempt of [() => bytesAs(bytes, to), () => validate(bytes)])
            await attempt().catch((error) => expect(error).toBeInstanceOf(SciconvError));
        },
      ),
      { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 80) },
    );
  });
});

describe("from CF", () => {
  test("latitudes are reordered, pascals become hectopascals, and packing is kept", async () => {
    const file = await asMdv(FORECAST, FIRST_STEP);
    expect([await valuesOf(file, "y"), await valuesOf(file, "z"), file.variable("air").type.kind]).toEqual([
      [48, 49, 50],
      [850, 500],
      "uint16",
    ]);
    const air = await physical(file, "air");
    expect([air[0], air[8], air[9]]).toEqual([expect.closeTo(257, 3), Number.NaN, expect.closeTo(250, 3)]);
    // It was (member, lon, lat), with a NaN first.
    expect((await physical(file, "rain_member1")).slice(0, 5)).toEqual(
      [13, 16, 19, 22, 12].map((eighths) => eighths / 8),
    );
    expect((await valuesOf(file, "rain_member0"))[8]).toBe(-9999);
  });

  test.each(CARRIERS)("the original comes back, and gives the same MDV file by way of %s", async (to) => {
    const ours = await bytesAs(FORECAST, "mdv", FIRST_STEP);
    expect((await bytesAs(ours, "cdf2")).equals(await bytesAs(FORECAST, "cdf2", FIRST_STEP))).toBe(true);
    expect((await bytesAs(await bytesAs(ours, to), "mdv")).equals(ours)).toBe(true);
  });

  test("data that was netCDF-4 is so again", async ({ onTestFinished }) => {
    const ours = await bytesAs(
      await bytesAs(await bytesAs(grid(), "cdf5", { residue: false }), "netcdf4", { residue: false }),
      "mdv",
    );
    const { to, entries } = await convert(ours, scratch(onTestFinished)("back.nc"));
    expect([to, entries]).toEqual(["netcdf4", []]);
  });

  test.each([
    ["int8", Int8Array.of(-128, -1, 0, 1, 2, 127), {}],
    [
      "int16 with limits",
      Int16Array.of(-32768, -1, 0, 1, 2, 32767),
      { missing_value: -1, valid_range: [-32768, 32767], scale_factor: 0.5 },
    ],
    ["uint8 that holds 0 and 255", Uint8Array.of(0, 255, 254, 1, 2, 3), {}],
    ["int32", Int32Array.of(-2147483647, -9999, 0, 1, 2, 2 ** 24), { _FillValue: -2147483647 }],
    ["packed int32", Int32Array.of(0, 1, 2, 3, 4, 60000), { scale_factor: 0.25 }],
    ["int64", BigInt64Array.of(1n, 2n, 3n, 4n, 5n, -(2n ** 40n)), {}],
    ["doubles that are floats", Float64Array.of(1e20, 0.5, 2, 3, 4, 5), { _FillValue: 1e20 }],
    [
      "floats with NaN",
      Float32Array.of(Number.NaN, -9999, -0, Number.POSITIVE_INFINITY, 4, 5),
      { _FillValue: Number.NaN },
    ],
  ])("%s keeps its physical values, and returns as it was", async (_, values, attributes) => {
    const dataset = grid(
      { values, attributes: { ...attributes, note: ["a", "b"] } },
      { label: ["one", "two", "three"] },
    );
    const bytes = await bytesAs(dataset, "mdv");
    expect(await physical(await open(bytes), "v")).toEqual((await physical(dataset, "v")).map(Number));
    expect(await contentsOf(await lifted(bytes))).toEqual(await contentsOf(dataset));
  });

  test("integers that hold every value have none masked", async () => {
    const x = coordinate([...Array(128).keys()], "degrees_east");
    const { bytes, notable } = await converted(
      grid({ values: Uint8Array.from(Array(256).keys()) }, { x }),
      "mdv",
    );
    expect(await physical(await open(bytes), "v")).toEqual([...Array(256).keys()]);
    expect(messages(notable)).toEqual([expect.stringContaining("holds every uint8 value")]);
  });

  test.each([
    [Float32Array, 9.969209968386869e36],
    [Float64Array, 9.969209968386869e36],
    [Int16Array, -32767],
    [Int32Array, -2147483647],
  ])("cells of netCDF that were never written are missing: %o", async (type, fill) => {
    const sink = new MemorySink();
    await writeNetcdf(grid({ values: type.of(1, fill, 3, 4, 5, 6) }), sink, { variant: "cdf2" });
    const ours = await bytesAs(sink.bytes(), "mdv");
    expect(await physical(await open(ours), "v")).toEqual([1, Number.NaN, 3, 4, 5, 6]);
    expect((await bytesAs(ours, "cdf2")).equals(sink.bytes())).toBe(true);
  });

  test("only a logarithm relative to 1 is MDV's log transform", async () => {
    for (const [units, code] of [
      ["ln(re 1 mm)", 1],
      ["ln(re 1)", 1],
      ["ln(re 10 m)", undefined],
    ]) {
      const shown = attributesOf((await asMdv(grid({ attributes: { units } }))).variable("v"));
      expect([shown.units, shown.mdv_transform_type]).toEqual([units, code]);
    }
  });

  test("packed floats are unpacked, since MDV readers disagree about them", async () => {
    const { bytes, notable } = await converted(
      grid({ attributes: { scale_factor: 2, add_offset: 1 } }),
      "mdv",
    );
    expect([await valuesOf(await open(bytes), "v"), notable[0].kind]).toEqual([[3, 5, 7, 9, 11, 13], "lost"]);
  });

  test.each([
    [coordinate([500, 1500], "m", { standard_name: "altitude" }), 4, [0.5, 1.5]],
    [coordinate([30.48], "m", { standard_name: "height" }), 19, [100]],
    [coordinate([250], "m", { positive: "down" }), 20, [-0.25]],
    [coordinate([-250], "m", { standard_name: "depth", positive: "up" }), 20, [-0.25]],
    [coordinate([350], "100 feet", { positive: "up", mdv_vlevel_type: 15 }), 15, [350]],
    [coordinate([300], "K", { standard_name: "air_potential_temperature" }), 7, [300]],
    [coordinate([0.5], "1", { standard_name: "atmosphere_sigma_coordinate" }), 2, [0.5]],
    [coordinate([3], "furlongs", { axis: "Z" }), 0, [3]],
  ])("levels %j", async (z, type, values) => {
    const file = await asMdv(withLevels(z));
    expect([attributesOf(file.variable("z")).mdv_vlevel_type, await valuesOf(file, "z")]).toEqual([
      type,
      values,
    ]);
  });

  test.each([{}, { standard_name: "atmosphere_hybrid_height_coordinate", positive: "up" }])(
    "a length with the attributes %j is taken for altitude, with a warning",
    async (attributes) => {
      const { notable } = await converted(withLevels(coordinate([10], "m", attributes)), "mdv");
      expect(messages(notable)).toEqual([expect.stringContaining("taken for height above sea level")]);
    },
  );

  test("a scalar level that no field lists is the fields', unless it is another's or no coordinate", async () => {
    const level = (more) => ({ ...coordinate([850], "hPa", more), dimensions: [] });
    const other = { dimensions: ["y", "x"], values: new Float32Array(6), attributes: { coordinates: "p" } };
    const levelOf = async (variables) => {
      const file = await asMdv(grid({}, variables));
      return valuesOf(file, file.variable("v").dimensions[1].name);
    };
    expect([
      await levelOf({ p: level({ positive: "down" }), crs: { ...other, dimensions: [], values: [0] } }),
      await levelOf({ p: level({ positive: "down" }), other }),
      await levelOf({ p: level() }),
    ]).toEqual([[850], [0], [0]]);
  });

  test("longitudes count from Greenwich, and a viewpoint's height follows the earth's radius", async () => {
    const paris = { longitude_of_prime_meridian: 2.5 };
    const view = projected({
      ...paris,
      grid_mapping_name: "vertical_perspective",
      longitude_of_projection_origin: 1,
      latitude_of_projection_origin: 0,
      perspective_point_height: 1e6,
      earth_radius: 6378137 / 2,
    });
    expect(attributesOf((await asMdv(view)).variable("crs"))).toMatchObject({
      longitude_of_projection_origin: 3.5,
      perspective_point_height: expect.closeTo(2e6, -1),
    });
    const crs = {
      dimensions: [],
      values: [0],
      attributes: { ...paris, grid_mapping_name: "latitude_longitude" },
    };
    const file = await asMdv(grid({ attributes: { grid_mapping: "crs" } }, { crs }));
    expect(await valuesOf(file, "x")).toEqual([22.5, 23.5, 24.5]);
  });

  test("metres become kilometres from the projection's own origin", async () => {
    const crs = {
      grid_mapping_name: "transverse_mercator",
      longitude_of_central_meridian: 9,
      false_easting: 500000,
    };
    expect(await valuesOf(await asMdv(projected(crs)), "x")).toEqual([0, 3, 6]);
    const { notable } = await converted(
      projected({ ...crs, semi_major_axis: 6378137, inverse_flattening: 298.257, false_northing: -5e6 }),
      "mdv",
    );
    expect(notable).toMatchObject([{ kind: "lost", message: expect.stringContaining("about 30 km") }]);
  });

  test("in LROSE's own CF files, the grid mapping and the mdv_ attributes are each read for what they hold", async () => {
    const origin = { latitude_of_projection_origin: 40, longitude_of_projection_origin: -105 };
    const lrose = (grid_mapping_name, attributes) =>
      grid(
        { dimensions: ["z", "y", "x"], attributes: { grid_mapping: "crs", units: "mm", ...attributes } },
        {
          z: coordinate([0.5], "degree", { positive: "up" }),
          y: coordinate([0, 1], "km"),
          x: coordinate([0, 1, 2], "km"),
          crs: { dimensions: [], values: [0], attributes: { grid_mapping_name, ...origin } },
        },
      );
    const flat = await asMdv(lrose("azimuthal_equidistant", { mdv_proj_type: 8, mdv_transform_type: 1 }));
    expect([attributesOf(flat.variable("crs")), attributesOf(flat.variable("v"))]).toMatchObject([
      origin,
      { units: "ln(re 1 mm)" },
    ]);
    const polar = await asMdv(lrose("polar_radar", { mdv_proj_type: 9, mdv_vlevel_type: 9 }));
    expect([attributesOf(polar.variable("v")), attributesOf(polar.variable("elevation"))]).toMatchObject([
      { mdv_proj_origin_lon: -105 },
      { mdv_vlevel_type: 9 },
    ]);
  });

  test("the browser build reads and writes compressed fields", async () => {
    const program = `(async () => {
      const [there, back] = [new sciconv.MemorySink(), new sciconv.MemorySink()];
      await sciconv.convert(input, there, { to: "mdv", compress: "zlib" });
      await sciconv.convert(there.bytes(), back, { to: "mdv", compress: "none" });
      return back.bytes();
    })()`;
    const fields = [
      { blocks: [BLOCKS.gzip, BLOCKS.rle8] },
      { field_name: "G", blocks: BLOCKS.gzip, compression_type: 6 },
    ];
    const back = await runInBrowserBuild(program, { input: new Blob([mdvFile({ fields })]) });
    expect(Buffer.from(back).equals(mdvFile({ fields: [{}, { field_name: "G" }] }))).toBe(true);
  });

  test("longitudes that wrap round go on rising", async () => {
    expect(
      await valuesOf(await asMdv(grid({}, { x: coordinate([179, -180, -179], "degrees_east") })), "x"),
    ).toEqual([179, 180, 181]);
  });

  test("long names are cut without clashing, and come back", async () => {
    const field = {
      dimensions: ["y", "x"],
      values: new Float32Array(6),
      attributes: { units: "kilogram metre-2 second-1" },
    };
    const dataset = grid(
      {},
      { precipitation_flux_a: field, precipitation_flux_b: field, precipitation_f: field },
    );
    const { bytes, notable } = await converted(dataset, "mdv");
    expect((await open(bytes)).variables.slice(0, 3).map(({ name }) => name)).toEqual([
      "precipitation_2",
      "precipitation_3",
      "precipitation_f",
    ]);
    expect(messages(notable).filter((message) => /is named|units are cut/.test(message))).toHaveLength(5);
    expect(await contentsOf(await lifted(bytes))).toEqual(await contentsOf(dataset));
  });

  test.each([
    ["no grid", buildDataset({ variables: { a: [1] } }), /MDV holds grids/],
    ["several times", FORECAST, /2 time steps.*folder.*--slice time=0:1/],
    [
      "uneven axes",
      grid({}, { x: coordinate([0, 1, 9], "degrees_east") }),
      /variable x: .*not evenly spaced.*--slice x=/,
    ],
    [
      "a missing coordinate",
      grid({}, { x: coordinate([0, Number.NaN, 2], "degrees_east") }),
      /not evenly spaced/,
    ],
    ["123 levels", withLevels(coordinate([...Array(123).keys()], "km")), /123 levels.*--slice z=0:122/],
    [
      "2038",
      grid({}, { time: coordinate([20], "days since 2038-01-01") }),
      /January 2038, and not 2038-01-21T00:00:00Z.*--slice/,
    ],
    ["doubles", grid({ values: [0.1, 2, 3, 4, 5, 6] }), /variable v: .*float32.*--lossy.*--select/],
    [
      "fine packing",
      grid({ values: new Uint8Array(6), attributes: { scale_factor: 1e-9, add_offset: 0.1 } }),
      /rounded to float32.*--lossy/,
    ],
    [
      "a rotated pole",
      projected({ grid_mapping_name: "rotated_latitude_longitude" }),
      /MDV has no rotated_latitude_longitude projection/,
    ],
    [
      "metres from nowhere",
      grid({}, { x: coordinate([0, 1, 2], "m"), y: coordinate([0, 1], "m") }),
      /no grid_mapping/,
    ],
  ])("refuses %s", (_, input, message) => expect(bytesAs(input, "mdv")).rejects.toThrow(message));

  test("--lossy rounds doubles and evens out a slightly uneven axis, and says so", async () => {
    const dataset = grid({ values: [0.1, 2, 3, 4, 5, 6] }, { x: coordinate([0, 1.1, 2], "degrees_east") });
    const { bytes, notable } = await converted(dataset, "mdv", { lossy: true });
    expect([
      notable.map(({ kind, path }) => `${kind} ${path}`),
      (await valuesOf(await open(bytes), "v"))[0],
    ]).toEqual([["lost /v", "lost /x"], Math.fround(0.1)]);
  });

  test("what MDV readers will not see or mask is warned of", async () => {
    const dataset = grid(
      { attributes: { valid_max: 5 } },
      { series: { dimensions: ["x"], values: [1, 2, 3] } },
    );
    expect(messages((await converted(dataset, "mdv")).notable)).toEqual([
      expect.stringContaining("valid range"),
      expect.stringContaining("travels in a chunk"),
    ]);
    await expect(bytesAs(dataset, "mdv", { residue: false })).rejects.toThrow(
      "variable series: it is not a grid",
    );
  });

  test("an edited header wins: units are shown, and another grid sets the residue aside", async () => {
    const bytes = await bytesAs(FORECAST, "mdv", { ...FIRST_STEP, select: ["air"] });
    bytes.write("C", 1024 + 364);
    expect(attributesOf((await lifted(bytes)).variable("air"))).toMatchObject({
      units: "C",
      add_offset: 270,
    });
    bytes.writeFloatBE(-3, 1024 + 220);
    const back = await converted(bytes, "cdf5");
    const file = await open(back.bytes);
    expect([await valuesOf(file, "y"), messages(back.notable)[0]]).toEqual([
      [-3, -2, -1],
      expect.stringContaining("no longer fits"),
    ]);
    expect((await physical(file, "air"))[0]).toBeCloseTo(257, 3);
  });
});

test.each([
  ["radar.mdv.nc", "radar.mdv", "mdv", { compress: "none" }, {}],
  ["lambert.mdv.fits", "lambert.mdv", "mdv", { compress: "none" }, {}],
  ["model-run.nc.mdv", "model-run.nc", "cdf2", {}, FIRST_STEP],
])("the stored residue of %s still leads back", async (name, original, to, options, part) => {
  const back = await converted(readFileSync(sample(`residue-mdv-v1/${name}`)), to, options);
  const direct = await bytesAs(readFileSync(sample(original)), to, { ...options, ...part });
  expect([back.notable, back.bytes.equals(direct)]).toEqual([[], true]);
});

test("the library starts without loading MDV's reader or writer", () => {
  const bundle = join(ROOT, "dist/node");
  const code = (name) => readFileSync(join(bundle, name), "utf8");
  const loaded = new Set(["convert.js"]);
  for (const name of loaded)
    for (const [, next] of code(name).matchAll(/(?:from|import) "\.\/([^"]+)"/g)) loaded.add(next);
  const withMdv = readdirSync(bundle).filter((name) => code(name).includes("grid_minx"));
  expect(withMdv).not.toEqual([]);
  expect(withMdv.filter((name) => loaded.has(name))).toEqual([]);
});

describe("a folder as the output", () => {
  const filesIn = (folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.includes("."))
      .sort();

  test("each step of a forecast goes under its run, and an observation under its time", async ({
    onTestFinished,
  }) => {
    const path = scratch(onTestFinished);
    await convert(FORECAST, `${path("new")}/`, { to: "mdv" });
    await convert(sample("radar.mdv"), path("new"), { to: "mdv" });
    expect(filesIn(path("new"))).toEqual([
      "20240703/120000.mdv",
      "20240703/g_120000/f_00000000.mdv",
      "20240703/g_120000/f_00021600.mdv",
    ]);
    const later = await open(readFileSync(path("new/20240703/g_120000/f_00021600.mdv")));
    expect([await valuesOf(later, "time"), await valuesOf(later, "forecast_period")]).toEqual([
      [NOON + 21600],
      [21600],
    ]);
    expect((await physical(later, "air"))[8]).toBeCloseTo(273, 3);
  });

  test.for([
    [[0, 1, 30000], "2038"],
    [[0, 1, 1], "would both be 20000102/000000.mdv"],
    [[1, 0, 2], "already exists"],
  ])(
    "a failure at any step leaves nothing, and harms nothing: %j",
    async ([days, message], { onTestFinished }) => {
      const path = scratch(onTestFinished);
      mkdirSync(path("20000101"));
      writeFileSync(path("20000101/000000.mdv"), "old");
      const dataset = grid(
        { dimensions: ["time", "y", "x"], values: new Float32Array(18) },
        { time: coordinate(days, "days since 2000-01-01") },
      );
      await expect(convert(dataset, path(), { to: "mdv", force: days[0] === 0 })).rejects.toThrow(message);
      expect([
        filesIn(path()),
        existsSync(path("20000102")),
        readFileSync(path("20000101/000000.mdv"), "utf8"),
      ]).toEqual([["20000101/000000.mdv"], false, "old"]);
    },
  );
});

describe("validate", () => {
  const findings = async (bytes) =>
    (await validate(bytes)).findings.map(({ severity, message }) => `${severity}: ${message}`);
  const withField = (field) => mdvFile({ fields: [field] });

  test("finds nothing in the samples, or in what we write", async () => {
    for (const bytes of [
      readFileSync(sample("radar.mdv")),
      mdvFile(PLAIN_FILES.wide),
      await bytesAs(FORECAST, "mdv", FIRST_STEP),
    ])
      expect(await validate(bytes)).toEqual({ format: "mdv", valid: true, findings: [] });
  });

  test.each([
    [mdvFile().fill(0, 1020, 1024), /^error: record_len2 is 0, not 1016/],
    [mdvFile().subarray(0, 1200), /^error: field headers: the file is cut short/],
    [mdvFile().subarray(0, -10), /^error: field F: .*\(6 are absent\)/],
    [mdvFile().fill(0, 2464, 2468), /^advice: field F lacks the FORTRAN/],
    [mdvFile({ master: { max_nx: 2 } }), /^warning: max_nx is 2/],
    [mdvFile({ master: { grid_orientation: 2 } }), /^warning: grid_orientation is 2/],
    [withField({ field_data_offset: 2000 }), /^error: field F overlaps the vlevel headers/],
    [withField({ data_element_nbytes: 2 }), /^error: data_element_nbytes is 2/],
    [withField({ proj_type: 3 }), /^error: the parameters of projection 3/],
    [withField({ levels: [1, Number.NaN] }), /^error: the levels must be finite/],
    [withField({ blocks: [BLOCKS.gzip, BLOCKS.unknown] }), /^error: field F, level 1: the marker 0x12345678/],
    [withField({ blocks: [BLOCKS.gzip], index: INDEXES.zeros }), /^error: its plane offsets/],
    [
      withField({ blocks: [BLOCKS.gzip], index: INDEXES.little }),
      /^warning: its plane index is little-endian/,
    ],
    [withField({ blocks: [BLOCKS.lzo], compression_type: 2 }), /^warning: .*LZO.*not checked/],
  ])("case %#", async (bytes, finding) =>
    expect(await findings(bytes)).toContainEqual(expect.stringMatching(finding)),
  );
});
