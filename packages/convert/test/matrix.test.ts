// Any format to any format: chains, and the data that a target used to have no room for.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createDataset, createVariable, packedBlock, product } from "@sciconv/model/internal";
import { writeNetcdf } from "@sciconv/netcdf-classic";
import { describe, expect, test } from "vitest";
import { attributesOf, messages, valuesOf } from "../../../test/support/files.ts";
import { ROOT, run, sample, scratch } from "../../../test/support/tools.ts";
import { toDraft } from "../src/draft.ts";
import { foreignSteps } from "../src/formats/datamap/foreign.ts";
import { buildDataset, convert, diff, MemorySink, open, slice } from "../src/index.ts";
import { awkwardKinds } from "./awkward-kinds.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const read = (name) => readFileSync(sample(name));
const NEVER_REFUSE = ["fits", "cdf5", "netcdf4", "hdf5", "datamap"];

async function through(input, ...targets) {
  let current = input;
  for (const to of targets) current = await bytesAs(current, to);
  return current;
}

test("the samples convert to every target and through a chain of them all, or are refused as allowed", () => {
  const files = [
    "events.fits",
    "heap.fits",
    "images.fits",
    "rare.fits",
    "types.nc",
    "forecast.nc",
    "lambert.mdv",
    "datamap/changing.fitacf",
    "hdf5/types.h5",
  ];
  const { status, stdout } = run(process.execPath, [join(ROOT, "scripts/matrix.js"), ...files.map(sample)]);
  expect([stdout.match(/^FAULT.*/gm), status]).toEqual([null, 0]);
  expect(stdout).toContain("| fits | 4 | 4 | 4 | 4 | 4 | 4 | 4 | 0 | 4 |");
});

describe("chains", () => {
  test.each(["radar.mdv", "lambert.mdv"])("%s returns by way of FITS, netCDF-4 and DataMap", async (name) => {
    const back = await through(read(name), "fits", "netcdf4", "datamap", "mdv");
    expect(back.equals(await bytesAs(read(name), "mdv"))).toBe(true);
  });

  test.each(["images.fits", "climate.nc", "datamap/radar.fitacf"])(
    "%s has the same residue each time round, and returns",
    async (name) => {
      const once = await through(read(name), ...NEVER_REFUSE, "fits", "netcdf4");
      const twice = await through(once, ...NEVER_REFUSE, "fits", "netcdf4");
      expect(twice.equals(once)).toBe(true);
      expect((await bytesAs(twice, (await open(read(name))).format)).equals(read(name))).toBe(true);
    },
  );

  test.each(NEVER_REFUSE)(
    "made-up dimensions keep their names and can still grow, through %s",
    async (to) => {
      for (const name of ["images.fits", "hdf5/chunks.h5"]) {
        const axesOf = ({ variables }) =>
          variables.map(({ dimensions }) => dimensions.map((axis) => [axis.name, Boolean(axis.unlimited)]));
        expect(axesOf(await lifted(await bytesAs(read(name), to)))).toEqual(axesOf(await open(read(name))));
      }
    },
  );

  test("a carrier's default fill does not stay with the data", async () => {
    expect(
      (await through(read("images.fits"), "cdf5", "hdf5")).equals(await through(read("images.fits"), "hdf5")),
    ).toBe(true);
  });

  test("blanks that end a string are no padding after FITS", async () => {
    const file = await open(await through(awkwardKinds(), "fits", "netcdf4"));
    expect(await valuesOf(file, "label")).toEqual(["end ", "end"]);
  });

  test.for(["cdf1", "cdf2", "cdf5"])(
    "%s comes back from MDV as itself",
    async (variant, { onTestFinished }) => {
      const source = await bytesAs(read("model-run.nc"), variant, { slice: { time: { stop: 1 } } });
      const [ours, back] = [await bytesAs(source, "mdv"), scratch(onTestFinished)("back.nc")];
      await convert(ours, back);
      expect(readFileSync(back).equals(source)).toBe(true);
      for (const to of ["cdf1", "cdf5"])
        expect((await through(ours, "fits", to, "mdv")).equals(ours)).toBe(true);
    },
  );
});

describe("no target but MDV, CDF-1 and CDF-2 refuses", () => {
  const ranked = (rank, values) => {
    const dimensions = Object.fromEntries(
      Array.from({ length: rank }, (_, at) => [`d${at}`, at % 16 === 1 && at < 20 ? 2 : 1]),
    );
    return { dimensions, variables: { v: { dimensions: Object.keys(dimensions), values } } };
  };
  const { dimensions, variables } = ranked(40, [[1], [], [2, 3], [4]]);
  const CASES = {
    "33 dimensions": ranked(33, [1, 2, 3, 4]),
    "text in 1024": ranked(1024, ["a", "b", "cd", ""]),
    "a column in 40": { tables: { T: { dimensions, columns: variables } } },
    "an offset that means unsigned": {
      variables: { v: { values: [1n, 2n ** 63n - 1n], attributes: { add_offset: 2 ** 63 } } },
    },
    "a huge opaque element": {
      variables: {
        v: { type: { kind: "opaque", size: 17 << 20 }, values: new Uint8Array(17 << 20).fill(7) },
      },
    },
  };

  test.each(Object.keys(CASES))("%s", async (title) => {
    const dataset = buildDataset(CASES[title]);
    for (const to of NEVER_REFUSE)
      expect([to, (await diff(dataset, await bytesAs(dataset, to))).differences]).toEqual([to, []]);
  });

  test("attributes that an HDF5 dataset has no room for go to its group", async () => {
    const attributes = {
      ...Object.fromEntries(Array.from({ length: 65_100 }, (_, at) => [`a${at}`, at])),
      units: "m",
    };
    const file = await open(
      await bytesAs(buildDataset({ variables: { v: { values: [1], attributes } } }), "hdf5"),
    );
    expect([file.variable("v").attributes.get("units").value, file.attributes.get("v a65099").value]).toEqual(
      ["m", 65_099],
    );
    expect(attributesOf((await slice(file, {})).variable("v"))).toEqual(attributes);
  });

  test("joined dimensions can be sliced on the way back", async () => {
    const part = await slice(await open(await bytesAs(awkwardKinds(), "hdf5")), {
      d2: { step: 2 },
      d35: { start: 1 },
    });
    expect(await valuesOf(part, "deep")).toEqual([1, 5, 7, 11]);
  });

  test("packing that FITS cannot apply is warned of", async () => {
    const { bytes, notable } = await converted(awkwardKinds(), "fits");
    expect(messages(notable)).toContainEqual(expect.stringContaining("must apply stored_scale_factor"));
    expect(await valuesOf(await open(bytes), "d0/packed")).toEqual([1n, 2n ** 64n - 1n]);
  });

  test("64-bit integers that leave no fill value free are kept, with a warning", async () => {
    const values = BigUint64Array.from({ length: 1 << 20 }, (_, at) => 2n ** 64n - 1n - BigInt(at));
    const { notable } = await converted(buildDataset({ variables: { values } }), "cdf5");
    expect(messages(notable)).toEqual([expect.stringContaining("no value is free")]);
  });

  test.each([
    ["a step of 3 GB", [[1, 750, 1000, 1000]]],
    ["600 arrays of 4 MB", Array(600).fill([1000, 1000])],
  ])("DataMap spreads %s over records under 2 GiB", async (_title, shapes) => {
    const reader = { read: async ({ count }) => packedBlock(new Uint8Array(4 * product(count)), "little") };
    const arrays = shapes.map((shape, nth) =>
      createVariable({
        name: `v${nth}`,
        type: { kind: "float32" },
        dimensions: shape.map((size, axis) => ({ name: `v${nth}_${axis}`, size })),
        attributes: new Map(),
        reader,
      }),
    );
    const root = toDraft(
      createDataset({ variables: arrays, dimensions: [], tables: [], groups: [], attributes: new Map() }),
    );
    for (const { run: apply } of foreignSteps(root).flat()) await apply(root, { report: () => {} });
    const bytes = (fields, skipped) =>
      fields.reduce((sum, it) => sum + 4 * product(it.dimensions.slice(skipped).map(({ size }) => size)), 0);
    const steps = root.children.map((table) => bytes(table.variables, 1));
    expect(bytes(root.variables, 0) + Math.max(...steps)).toBeLessThan(2 ** 31);
  });
});

describe("edits in a converted file", () => {
  async function edited(input, attributes) {
    const file = await open(await bytesAs(input, "cdf5"));
    const sink = new MemorySink();
    const texts = Object.entries(attributes).map(([name, value]) => [
      name,
      { type: { kind: "text" }, value },
    ]);
    await writeNetcdf({ ...file, attributes: new Map([...file.attributes, ...texts]) }, sink);
    return sink.bytes();
  }

  test("table_name renames the table, which keeps its cards", async () => {
    const { bytes, notable } = await converted(
      await edited(read("events.fits"), { table_name: "PHOTON" }),
      "fits",
    );
    const unsummed = (file) => file.toString("latin1").replace(/CHECKSUM= .{70}/g, "");
    expect([notable, unsummed(bytes)]).toEqual([
      [],
      unsummed(read("events.fits")).replace("'EVENTS ", "'PHOTON "),
    ]);
  });

  test("a table_name that is taken is not used, with a warning", async () => {
    const dataset = buildDataset({ tables: { A: { columns: { x: [1] } } }, groups: { B: {} } });
    const { notable } = await converted(await edited(dataset, { table_name: "B" }), "hdf5");
    expect(messages(notable)).toEqual([expect.stringContaining("the new name B is not used")]);
  });

  test("JSON text gives a structured attribute its values, while it fits the type", async () => {
    const after = await lifted(await edited(awkwardKinds(), { point: '{"id":7,"at":[1.5,2]}' }));
    expect(Object.fromEntries(after.attributes.get("point").values.members)).toEqual({
      id: BigInt64Array.of(7n),
      at: Float32Array.of(1.5, 2),
    });
    for (const point of [
      '{"id": 1.5, "at": [1, 2]}',
      '{"id": 99999999999999999999, "at": [1, 2]}',
      '{"id": 1, "at": [1, 2], "more": 3}',
      "none",
    ]) {
      const { bytes, notable } = await converted(await edited(awkwardKinds(), { point }), "cdf5");
      expect([attributesOf(await open(bytes)).point, messages(notable)]).toEqual([
        point,
        [expect.stringContaining("no longer spells")],
      ]);
    }
  });
});

test("structured attributes are a loss only where HDF5 cannot be given them again", async () => {
  const lostIn = async (input, to) =>
    messages((await converted(input, to)).notable).filter((it) => it.includes("JSON")).length;
  const carried = await bytesAs(read("hdf5/types.h5"), "cdf5");
  expect([await lostIn(read("hdf5/types.h5"), "cdf5"), await lostIn(carried, "hdf5")]).toEqual([0, 2]);
  const { attributes } = (await open(await bytesAs(carried, "hdf5"))).group("attributes");
  expect(["point", "lists"].map((name) => attributes.get(name).type.kind)).toEqual(["compound", "text"]);
});

/** These files stand for what users have stored. They must never be regenerated. */
test.each(readdirSync(sample("residue-matrix")))("the stored %s leads back to its source", async (name) => {
  const [stored, source] = [read(`residue-matrix/${name}`), name.replace(/\.\w+$/, "")];
  if (source === "awkward-kinds")
    return expect(await contentsOf(await lifted(stored))).toEqual(await contentsOf(awkwardKinds()));
  const original = read(source.endsWith("acf") ? `datamap/${source}` : source);
  const { format } = await open(original);
  const part = name.endsWith(".mdv") ? { slice: { time: { stop: 1 } } } : {};
  expect((await bytesAs(stored, format)).equals(await bytesAs(original, format, part))).toBe(true);
});
