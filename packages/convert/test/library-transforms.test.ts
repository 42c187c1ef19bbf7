import { readFileSync, writeFileSync } from "node:fs";
import { writeNetcdf } from "@sciconv/netcdf-classic";
import { describe, expect, test } from "vitest";
import { radarFile } from "../../../test/support/datamap.ts";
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
import { sample, scratch } from "../../../test/support/tools.ts";
import {
  buildDataset,
  convert,
  decode,
  LossError,
  MemorySink,
  open,
  rename,
  select,
  setAttributes,
  slice,
  unpack,
  validate,
} from "../src/index.ts";
import { bytesAs, converted, lifted } from "./support.ts";

const opened = (name) => open(readFileSync(sample(name)));
const names = (items) => items.map(({ name }) => name).join(" ");
const rewritten = async (dataset, to) => open(await bytesAs(dataset, to));

test.each([
  ["model-run.nc", "cdf2", ["air"], { lon: { step: 2 } }],
  ["images.fits", "fits", ["SC*"], { SCI_1_x: { start: 1 } }],
  ["lambert.mdv", "mdv", ["TEMP"], { x: { start: 1 }, z: { start: -1 } }],
  ["residue-v1/events.fits.nc", "hdf5", ["EVENTS/PHA"], { row: { stop: 5 } }],
])("select and slice of %s give what the options of convert do", async (name, to, patterns, slices) => {
  const file = await opened(name);
  const part = await slice(await select(file, patterns), slices);
  expect((await bytesAs(part, to)).equals(await bytesAs(file, to, { select: patterns, slice: slices }))).toBe(
    true,
  );
});

test("transforms read no values, and leave their source as it was", async () => {
  const values = Int16Array.from({ length: 1e6 }, (_, at) => at % 1000);
  const source = counting(
    await bytesAs(buildDataset({ variables: { a: { values, attributes: { scale_factor: 2 } } } }), "cdf5"),
  );
  const file = await open(source);
  const opening = source.bytesRead;
  let dataset = await unpack(await slice(await select(file, ["a"]), { a: { start: -3 } }));
  dataset = await setAttributes(await rename(dataset, { a: "b" }), { b: { units: "m" } });
  expect(source.bytesRead).toBe(opening);
  expect(await valuesOf(dataset, "b")).toEqual([1994, 1996, 1998]);
  expect(source.bytesRead - opening).toBeLessThan(100);
  expect([file.variable("a").shape, attributesOf(file.variable("a"))]).toEqual([[1e6], { scale_factor: 2 }]);
});

test("the result keeps the format, guards the input, and closes it", async ({ onTestFinished }) => {
  const path = scratch(onTestFinished);
  writeFileSync(path("in.nc"), readFileSync(sample("climate.nc")));
  const part = await select(await open(path("in.nc")), ["air"]);
  expect(await convert(part, path("out.nc"))).toMatchObject({ from: "cdf1", to: "cdf1" });
  await expect(convert(part, path("in.nc"), { force: true })).rejects.toThrow("the input");
  await part.close();
  await expect(part.variable("air").read()).rejects.toThrow();
});

test("residue is applied once", async () => {
  const inner = (await opened("residue-v1/events.fits.nc")).attributes.get("sciconv").value;
  const dataset = buildDataset({ attributes: { sciconv: inner }, variables: { a: [1] } });
  const twice = await select(await select(await rewritten(dataset, "cdf5"), ["a"]), ["a"]);
  expect([attributesOf(twice), twice.warnings]).toEqual([{ sciconv: inner }, []]);
});

test("what cannot be read still stops a conversion, unless it is left out", async () => {
  const file = await opened("hdf5/elsewhere.h5");
  await expect(bytesAs(await setAttributes(file, { "/": { a: 1 } }), "cdf5")).rejects.toThrow("--lossy");
  const refused = new Set(file.refused.map(({ path }) => path.slice(1)));
  const { name } = file.variables.find((variable) => !refused.has(variable.name));
  expect((await select(file, [name])).refused).toEqual([]);
});

test("a rounded coordinate that a selection brings along is still a loss", async () => {
  const refused = [{ path: "/lat", error: new LossError("it is rounded") }];
  const file = { ...(await opened("climate.nc")), refused };
  await expect(bytesAs(file, "cdf5", { select: ["air"] })).rejects.toThrow("it is rounded");
  await expect(bytesAs(await select(await rename(file, { lat: "y" }), ["air"]), "cdf5")).rejects.toThrow(
    "it is rounded",
  );
});

describe("rename", () => {
  test("takes a coordinate's dimension along, and the attributes that refer to it", async () => {
    const scalar = (attributes) => ({ dimensions: [], values: [0], attributes });
    const dataset = buildDataset({
      variables: {
        time: { values: [1], attributes: { bounds: "area" } },
        area: scalar(),
        crs: scalar(),
        count: scalar({ sample_dimension: "time" }),
        v: scalar({
          cell_methods: "time: mean (comment: time: local)",
          cell_measures: "area: area",
          grid_mapping: "crs: time area",
          coordinates: "g/h  unknown",
          comment: "time",
        }),
      },
      groups: { g: { variables: { h: scalar({ coordinates: "crs ../area" }), ref: scalar() } } },
    });
    const after = await rename(dataset, { time: "t", area: "size", "/crs": "ref", g: "grid" });
    expect([names(after.variables), names(after.dimensions)]).toEqual(["t size ref count v", "t"]);
    expect(["t", "count", "v", "grid/h"].map((path) => attributesOf(after.variable(path)))).toEqual([
      { bounds: "size" },
      { sample_dimension: "t" },
      {
        cell_methods: "t: mean (comment: time: local)",
        cell_measures: "area: size",
        grid_mapping: "ref: t size",
        coordinates: "/grid/h  unknown",
        comment: "time",
      },
      // The group's own variable would hide the bare name.
      { coordinates: "/ref size" },
    ]);
  });

  test("two names can be swapped", async () => {
    const after = await rename(buildDataset({ variables: { a: [1], b: [2] } }), { a: "b", b: "a" });
    expect(await valuesOf(after, "a")).toEqual([2]);
  });

  test.each([
    [{ nothing: "a" }, 'named "nothing". Choose from: time'],
    [{ air: "rain" }, "air and rain would both be named rain"],
    [{ air: "a", "/air": "b" }, "renamed twice"],
    [{ air: "" }, "not empty"],
    [{ time_bounds: "a b" }, "bounds could not refer to /a b"],
    [new Map(), "plain object"],
  ])("%j is a mistake", async (wanted, message) =>
    expect(rename(await opened("climate.nc"), wanted)).rejects.toMatchObject({
      code: "usage",
      message: expect.stringContaining(message),
    }),
  );

  test.each(["FLUX", "温度"])("an HDU that shared its EXTNAME can be called %s", async (name) => {
    const bytes = await bytesAs(await rename(await opened("images.fits"), { SCI_2: name }), "fits");
    expect([(await lifted(bytes)).variable(name).type.kind, (await validate(bytes)).valid]).toEqual([
      "float64",
      true,
    ]);
  });

  test("a column keeps its comments, and the keywords that have its number", async () => {
    const cards = [`${card("TUNIT2", "deg")} / on the sky`, card("LONP2", 180)];
    const input = tableFile(
      [
        ["A", "1B"],
        ["B", "1B"],
      ],
      [be("i1", 1, 2)],
      { cards },
    );
    const bytes = await bytesAs(await rename(await select(await open(input), ["B"]), { B: "RA" }), "fits");
    expect(bytes.toString("latin1")).toMatch(/TTYPE1 {2}= 'RA.*TUNIT1 [^/]*\/ on the sky.*LONP1 /);
  });

  test("a primary array takes its world coordinates to its extension", async () => {
    const cards = [card("CTYPE1", "RA---TAN"), card("CRPIX1", 1), card("RADESYS", "FK4")];
    const file = await open(primary(cards, { axes: [2], data: [1, 2] }));
    const after = await rewritten(await rename(file, { PRIMARY: "SKY" }), "fits");
    expect(attributesOf(after.variable("SKY"))).toEqual({ CTYPE1: "RA---TAN", CRPIX1: 1, RADESYS: "FK4" });
    expect(attributesOf(after).CTYPE1).toBeUndefined();
  });

  test("a DataMap array keeps its shape in each record", async () => {
    const original = radarFile("radar.rawacf");
    const bytes = await bytesAs(await rename(await open(original), { acfd: "ACFD" }), "datamap");
    expect(bytes.toString("latin1").replaceAll("ACFD\0", "acfd\0")).toBe(original.toString("latin1"));
    expect(bytes.includes("acfd\0")).toBe(false);
  });

  test("netCDF-4 bytes that had no fill get none", async () => {
    const bytes = await bytesAs(
      buildDataset({ variables: { a: { dimensions: ["n"], values: Uint8Array.of(255) } } }),
      "netcdf4",
    );
    const after = await rewritten(await rename(await open(bytes), { a: "b" }), "netcdf4");
    expect((await after.origin.notes()).unfilled).toEqual(["/b"]);
  });

  test("an MDV field keeps the rest of its header", async () => {
    const file = await opened("lambert.mdv");
    const after = await rewritten(await rename(file, { TEMP: "TEMP_C" }), "mdv");
    const headerOf = async ({ origin }) => (await origin.notes()).field;
    expect(await headerOf(after.variable("TEMP_C"))).toMatchObject({
      ...(await headerOf(file.variable("TEMP"))),
      field_name: "TEMP_C",
    });
  });
});

describe("setAttributes", () => {
  test("sets, deletes, keeps the order, and gives a fill value its variable's type", async () => {
    const edits = {
      "/": { title: undefined },
      EVENTS: { OBSERVER: "me" },
      PHA: { _FillValue: -5, units: "chan" },
      "EVENTS/ENERGY": { TDISP: undefined },
    };
    const after = await rewritten(await setAttributes(await opened("events.fits"), edits), "fits");
    expect(["EVENTS/PHA", "EVENTS/ENERGY"].map((path) => attributesOf(after.variable(path)))).toEqual([
      { _FillValue: -5, TLMIN: 0, units: "chan" },
      { units: "keV" },
    ]);
    expect(attributesOf(after.table("EVENTS")).OBSERVER).toBe("me");
    const rain = (await setAttributes(await opened("climate.nc"), { rain: { _FillValue: -2 } })).variable(
      "rain",
    );
    expect([...rain.attributes][0]).toEqual(["_FillValue", { type: { kind: "int16" }, value: -2 }]);
  });

  test("a parameter of random groups gets its attributes back", async () => {
    const edited = await setAttributes(await opened("rare.fits"), { UU: { units: "s" } });
    expect(attributesOf((await lifted(await bytesAs(edited, "fits"))).variable("PRIMARY/UU"))).toEqual({
      units: "s",
    });
  });

  test.each([
    [{ title: "bare" }, "attributes of title must be given as a plain object"],
    [{ nothing: {} }, "Choose from: /, time"],
    [{ air: { when: new Date() } }, "no known type"],
  ])("%j is a mistake", async (edits, message) =>
    expect(setAttributes(await opened("climate.nc"), edits)).rejects.toThrow(message),
  );
});

describe("unpack", () => {
  test.each(["fits", "cdf2", "netcdf4", "hdf5"])("leaves no packing for %s to apply again", async (to) => {
    const before = (await opened("images.fits")).variable("SCALED");
    const after = (await rewritten(await unpack(await opened("images.fits")), to)).variable("SCALED");
    const expected = decode(before, await before.read());
    expect([await after.read(), decode(after, await after.read())]).toEqual([expected, expected]);
    expect(expected.some(Number.isNaN)).toBe(true);
  });

  test("masks before scaling, inside lists too, and touches only what is packed and asked for", async () => {
    const attributes = { scale_factor: 0.5, add_offset: 1, _FillValue: -1, valid_max: 10, units: "K" };
    const lists = { values: [Int16Array.of(2, -1), Int16Array.of(11)], attributes };
    const dataset = buildDataset({
      variables: { a: lists, b: lists, c: { values: Int8Array.of(1), attributes: { _FillValue: 1 } } },
    });
    const after = await unpack(dataset, ["a", "c"]);
    expect([...(await after.variable("a").read()).values]).toEqual([2, Number.NaN, Number.NaN]);
    expect(attributesOf(after.variable("a"))).toEqual({ units: "K", _FillValue: Number.NaN });
    expect([after.variable("b").type.element.kind, after.variable("c").type.kind]).toEqual(["int16", "int8"]);
  });

  test.each(["cdf2", "fits", "hdf5", "datamap"])(
    "masks netCDF's default fill in data that %s carried",
    async (to) => {
      const built = buildDataset({
        variables: {
          a: { dimensions: ["n"], values: Int16Array.of(-32767, 2), attributes: { scale_factor: 2 } },
        },
      });
      const sink = new MemorySink();
      await writeNetcdf(built, sink);
      expect(await valuesOf(await unpack(await open(await bytesAs(sink.bytes(), to))), "a")).toEqual([
        Number.NaN,
        4,
      ]);
    },
  );

  test("says what it leaves packed", async () => {
    const z = { type: { kind: "complex", part: "float32" }, values: [1, 2], attributes: { scale_factor: 2 } };
    const { notable } = await converted(await unpack(buildDataset({ variables: { z } })), "cdf5");
    expect(messages(notable)).toEqual(["is left packed, since its type is complex"]);
  });
});

test("a transform that was not awaited is a mistake", async () => {
  await expect(slice(opened("climate.nc"), {})).rejects.toThrow("Await open()");
});
