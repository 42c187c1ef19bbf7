// The samples of test-data/make_hdf5.py, against what h5py read from them.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { describeFile } from "../../../test/support/hdf5.ts";
import { buildDataset, MemorySink } from "../../model/dist/index.js";
import { openHdf5, registerFilter, writeHdf5 } from "../src/index.ts";
import { bytesOf, messages, numbers, opened } from "./support.ts";

const readings = JSON.parse(bytesOf("h5py-readings.txt"));
const axesOf = ({ dimensions }) =>
  dimensions.map(({ name, size, unlimited }) => `${name}=${size}${unlimited ? "+" : ""}`);

test.each(Object.keys(readings))("%s has the tree, attributes and values that h5py finds", async (name) => {
  const file = await opened(name);
  expect(file.refused).toEqual([]);
  expect(await describeFile(file, readings[name])).toEqual(readings[name]);
});

test.each(["chunks.h5", "chunks-latest.h5"])("any slice of %s is that slice of the whole", async (name) => {
  const file = await opened(name);
  const fractions = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: 1, max: 4 })), {
    minLength: 3,
    maxLength: 3,
  });
  for (const variable of file.variables) {
    const { shape } = variable;
    const whole = await variable.read();
    const property = fc.asyncProperty(fractions, async (picks) => {
      const start = shape.map((size, axis) => picks[axis][0] % size);
      const step = shape.map((_, axis) => picks[axis][2]);
      const count = shape.map(
        (size, axis) => picks[axis][1] % (Math.min(9, Math.ceil((size - start[axis]) / step[axis])) + 1),
      );
      const flat = shape.reduce(
        (outer, size, axis) =>
          outer.flatMap((at) =>
            Array.from({ length: count[axis] }, (_, index) => at * size + start[axis] + index * step[axis]),
          ),
        [0],
      );
      expect([...(await variable.read({ start, count, step }))]).toEqual(flat.map((at) => whole[at]));
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  }
});

describe("types", async () => {
  const file = await opened("types.h5");
  const { attributes } = file.group("attributes");

  test("a list of compounds is a table, and any other shape of them a variable", async () => {
    const table = file.table("table");
    expect(table.columns.map(({ name, type, shape }) => [name, type.kind, shape])).toEqual([
      ["id", "int64", [2]],
      ["at", "compound", [2]],
      ["track", "compound", [2, 2]],
      ["name", "text", [2]],
      ["flux", "float64", [2, 2, 2]],
    ]);
    expect(await numbers(file, "table/id")).toEqual([2n ** 60n + 1n, -1n]);
    expect(await numbers(file, "table/flux", { start: [0, 1, 0], count: [2, 1, 1] })).toEqual([7, 0]);
    expect(file.variable("records").type.kind).toBe("compound");
  });

  test("booleans, complex numbers and enums are told from what they are stored as", () => {
    expect(["booleans", "big/c8", "enums"].map((path) => file.variable(path).type)).toEqual([
      { kind: "boolean" },
      { kind: "complex", part: "float32" },
      { kind: "enum", base: "int16", labels: new Map(Object.entries({ dry: 0n, rain: 300n, snow: -1n })) },
    ]);
    expect(file.types.map(({ path, type }) => [path, type.kind])).toEqual([["/weather", "enum"]]);
  });

  test("empty, scalar and one-element values stay distinct", () => {
    const names = ["scalar", "one", "none", "null"];
    expect(names.map((name) => file.variable(name).shape)).toEqual([[], [1], [0], [0]]);
    expect(names.map((name) => [attributes.get(name).value, attributes.get(name).shape])).toEqual([
      [1.5, undefined],
      [1.5, [1]],
      [new Float64Array(0), undefined],
      [null, undefined],
    ]);
  });

  test("references are paths, and structured attributes are JSON", async () => {
    expect(await numbers(file, "references")).toEqual(["/big", "/enums", ""]);
    expect(await numbers(file, "regions")).toEqual(["/strings[0:2, 1:2]"]);
    expect(JSON.parse(attributes.get("point").value)).toEqual({ x: 1.5, y: 2 });
    expect(JSON.parse(attributes.get("lists").value)).toEqual([[1, 2, 3], [], [4]]);
  });
});

describe("the netCDF-4 view", async () => {
  const file = await opened("../forecast.nc");

  test("dimensions and variables are as ncdump lists them", () => {
    expect(file.format).toBe("netcdf4");
    expect(axesOf(file)).toEqual(["time=3+", "lat=3", "lon=4", "member=2+", "station=2", "letters=3"]);
    expect(file.variables.map(({ name }) => name)).toEqual([
      "lon",
      "lat",
      "time",
      "air",
      "late",
      "spread",
      "member",
      "station",
      "counts",
    ]);
    expect(axesOf(file.variable("station"))).toEqual(["station=2", "letters=3"]);
    expect(file.variable("site/name").dimensions[0]).toBe(file.dimensions[4]);
    expect(axesOf(file.variable("site/height"))).toEqual(["lat=2"]);
    expect(file.warnings).toEqual([]);
  });

  test("a variable that is shorter than its dimension ends in fill", async () => {
    const fill = -2147483647;
    expect(await numbers(file, "late")).toEqual([5, -9, -9]);
    expect(await numbers(file, "spread")).toEqual([1, 2, fill, 3, 4, fill]);
    expect(await numbers(file, "spread", { start: [1, 0], step: [1, 2] })).toEqual([3, fill]);
    expect(file.variable("spread").defaultFill).toBe(fill);
  });

  test("_Unsigned applies to values and fill alike", async () => {
    expect(await numbers(file, "counts")).toEqual([1, 254, 255]);
    expect(file.variable("counts").attributes.get("_FillValue").value).toBe(255);
  });

  test("in plain HDF5 a scale is shared across groups, but equal lengths are not", async () => {
    const plain = await opened("scales.h5");
    expect(plain.format).toBe("hdf5");
    expect(axesOf(plain)).toEqual(["x=3"]);
    expect(plain.group("fields").variables.map(axesOf)).toEqual([["a_dim0=3", "x=3"], ["x=3"], ["c_dim0=3"]]);
    expect(plain.group("growing").variables.map(axesOf)).toEqual([["t=3+"], ["v_dim0=2+"]]);
    expect(plain.variable("axes/x").dimensions[0]).toBe(plain.variable("fields/b").dimensions[0]);
  });
});

test("links and attributes come in the order of their creation", async () => {
  const { variables, attributes } = (await opened("dense.h5")).group("ordered");
  const countdown = Array.from({ length: 60 }, (_, index) => 60 - index);
  expect(variables.map(({ name }) => name)).toEqual(countdown.map((number) => `link ${number}`));
  expect([...attributes.values()].map(({ value }) => Number(value))).toEqual(countdown);
});

test("every link is listed, none loops, and those that lead nowhere are warned of", async () => {
  const file = await opened("links.h5");
  expect(file.links.map(({ path, kind, target, followed }) => [path, kind, target, followed])).toEqual([
    ["/dangling", "soft", "/nowhere", false],
    ["/data/relative", "soft", "./x", true],
    ["/data/up", "hard", "/", false],
    ["/data/x", "hard", "/data/same", true],
    ["/outside", "external", "/big/i4", false],
    ["/view", "soft", "/data", true],
    ["/view/up", "hard", "/", false],
  ]);
  expect(messages(file)).toEqual([
    expect.stringMatching(/^\/dangling: .*does not exist/),
    expect.stringMatching(/^\/outside: .*in the file types.h5, which is not opened unless you ask/),
  ]);
});

describe("other files", () => {
  const near = [-1, 1, -1, 2, -1, 3, -1, 4, -1, -1, 1, 2, -1, -1, -1, -1, -1, -1, 3, 4, -1, -1, -1, -1];

  test("are not opened unasked, and only what needs them is refused", async () => {
    const file = await opened("elsewhere.h5");
    await expect(numbers(file, "raw")).rejects.toThrow(/dataset \/raw: its values are in the file raw.bin/);
    await expect(numbers(file, "far")).rejects.toThrow(
      /dataset \/far: it is virtual.* single in the file chunks.h5/,
    );
    expect(file.variable("far").shape).toEqual([3, 8]);
    expect(await numbers(file, "near")).toEqual(near);
    expect(await numbers(file, "near", { start: [0, 3], step: [2, 2] })).toEqual([2, 3, 4, 4, -1, -1]);
  });

  test("are read when the caller gives them", async () => {
    const asked = [];
    const openExternal = (name) => asked.push(name) && bytesOf(name);
    const file = await opened("elsewhere.h5", { openExternal });
    expect(await numbers(file, "raw")).toEqual([5, 6, 1, 2, 3]);
    expect(await numbers(file, "box")).toEqual([0, 0, 0, 0, 0, 0, 0, 58, 59, 0, 73, 74]);
    expect(await numbers(file, "box", { start: [1, 1, 0], step: [1, 1, 2] })).toEqual([0, 74]);
    expect(await numbers(file, "far")).toEqual(near.map((value) => [4, 5, 10, 11][value - 1] ?? -1));
    expect(await numbers(await opened("links.h5", { openExternal }), "outside")).toEqual([
      -(2 ** 31),
      0,
      1,
      2 ** 31 - 1,
    ]);
    expect(asked).toEqual(["chunks.h5", "raw.bin", "types.h5"]);
  });

  test("that are absent are never replaced by fill", async () => {
    const file = await opened("elsewhere.h5", { openExternal: () => undefined });
    await expect(numbers(file, "far")).rejects.toThrow(/chunks.h5, but that was not found/);
  });
});

test("an unknown filter refuses only its dataset, until it is registered", async () => {
  const file = await opened("elsewhere.h5");
  await expect(numbers(file, "zfp")).rejects.toThrow(
    /dataset \/zfp: its values need the filter zfp \(32013\)/,
  );
  expect(await numbers(file, "zfp skipped")).toEqual([1, 2, 3, 4]);
  const decode = (bytes) => new Uint8Array(Float32Array.of(bytes.length, 0, 0, 0).buffer);
  registerFilter({ id: 32013, name: "zfp", decode });
  expect(await numbers(await opened("elsewhere.h5"), "zfp")).toEqual([9, 0, 0, 0]);
});

test("long doubles are read rounded, and listed as not readable in full", async () => {
  const file = await opened("elsewhere.h5");
  expect(await numbers(file, "long double")).toEqual([1.5, -(2 ** -1070), 1 / 3]);
  expect(file.refused.find(({ path }) => path === "/long double").error.code).toBe("loss");
});

test("text that is not UTF-8 is read as Latin-1, with a warning", async () => {
  const file = await opened("elsewhere.h5");
  expect(await numbers(file, "latin-1")).toEqual(["café"]);
  expect(messages(file).at(-1)).toMatch(/^\/latin-1: its text is not UTF-8/);
});

test("a user block that was put in front later moves every address", async () => {
  const file = await openHdf5(Buffer.concat([Buffer.alloc(4096, "x"), bytesOf("chunks.h5")]));
  expect(await describeFile(file, readings["chunks.h5"])).toEqual(readings["chunks.h5"]);
  expect(file.warnings).toEqual([]);
});

test("a boolean that is neither of its labels is undefined", async () => {
  const sink = new MemorySink();
  await writeHdf5(buildDataset({ variables: { flags: [false, true, null] } }), sink);
  expect(await numbers(await openHdf5(sink.bytes()), "flags")).toEqual([0, 1, -1]);
});
