import { readdirSync, readFileSync } from "node:fs";
import { openNetcdf, writeNetcdf } from "@sciconv/netcdf-classic";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { messages, valuesOf } from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { MemorySink, open, SciconvError } from "../src/index.ts";
import { INVERSES } from "../src/passes/inverses.ts";
import { everyKind } from "./every-kind.ts";
import { bytesAs, contentsOf, converted, lifted } from "./support.ts";

const runs = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 400) };
const residueOf = (file) => (file.attributes.get("sciconv") ?? file.attributes.get("SCICONV")).value;

/** These files were written by the release that introduced version 1. They must never be regenerated. */
describe("stored residue, version 1", () => {
  const stored = readdirSync(sample("residue-v1")).map((name) => [
    name,
    readFileSync(sample(`residue-v1/${name}`)),
  ]);

  test.each(stored)("%s leads back to its source", async (name, bytes) => {
    const source = name.replace(/\.\w+$/, "");
    if (source === "every-kind")
      return expect(await contentsOf(await lifted(bytes))).toEqual(await contentsOf(everyKind()));
    if (source.endsWith(".h5")) {
      // HDF5 never returns byte for byte, but both ways to it must give the same bytes.
      const direct = await bytesAs(readFileSync(sample(`hdf5/${source}`)), "netcdf4", { residue: false });
      return expect((await bytesAs(bytes, "netcdf4", { residue: false })).equals(direct)).toBe(true);
    }
    const original = readFileSync(sample(source));
    const back = await converted(bytes, (await open(original)).format);
    expect([back.bytes.equals(original), back.notable]).toEqual([true, []]);
  });

  test("covers every pass", async () => {
    const folders = readdirSync(sample("")).filter((name) => name.startsWith("residue-"));
    const files = folders.flatMap((folder) =>
      readdirSync(sample(folder)).map((name) => readFileSync(sample(`${folder}/${name}`))),
    );
    const used = await Promise.all(
      files.map(async (bytes) => JSON.parse(residueOf(await open(bytes))).steps.map(([pass]) => pass)),
    );
    expect([...new Set(used.flat())].sort()).toEqual(INVERSES.map(({ name }) => name).sort());
  });
});

async function withResidue(bytes, text) {
  const file = await openNetcdf(bytes);
  const sink = new MemorySink();
  await writeNetcdf(
    { ...file, attributes: new Map(file.attributes).set("sciconv", { type: { kind: "text" }, value: text }) },
    sink,
  );
  return sink.bytes();
}

test.each([
  ["someone else's", "made with sciconv", /not written by sciconv/],
  ["cut short", '{"version":1,"steps":[["flat', /damaged/],
  ["of the wrong shape", '{"version":1,"steps":[["flatten",[5]]]}', /damaged/],
  ["newer", '{"version":2}', /newer version/],
])("residue that is %s is kept as an attribute, with a warning", async (_title, text, warning) => {
  const input = await withResidue(await bytesAs(sample("events.fits"), "cdf5"), text);
  const { bytes, notable } = await converted(input, "fits");
  expect(messages(notable)[0]).toMatch(warning);
  const file = await open(bytes);
  expect([
    file.attributes.get("ATTR sciconv").value,
    await valuesOf(file, "row/TIME", { count: [1] }),
  ]).toEqual([text, [1000]]);
});

/** Every place in a JSON value, as [parent, key]. */
const placesIn = (value) =>
  typeof value === "object" && value
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

const succeedsOrSaysWhy = async (work) => {
  const outcome = await work.catch((error) => error);
  if (outcome instanceof Error && !(outcome instanceof SciconvError)) throw outcome;
  return outcome instanceof Error ? undefined : outcome;
};

test.each([
  "columns.fits.nc",
  "heap.fits.nc",
  "rare.fits.nc",
  "every-kind.nc",
  "every-kind.fits",
  "climate.nc.fits",
  "every-kind.nc4",
  "every-kind.h5",
  "types.h5.nc",
  "links.h5.nc",
  "../residue-wcs/cube.fits.nc",
  "../residue-wcs/model-run.nc.fits",
])("tampered residue in %s never crashes", async (name) => {
  const file = await open(readFileSync(sample(`residue-v1/${name}`)));
  const key = file.format === "fits" ? "SCICONV" : "sciconv";
  const numRuns = runs.numRuns / 5;
  let succeeded = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.nat(),
      fc.constantFrom("swap", "swap", "drop", 0, 1, 2 ** 40, ""),
      fc.constantFrom("fits", "cdf5", "netcdf4", "hdf5"),
      async (at, from, how, to) => {
        const json = JSON.parse(residueOf(file));
        const places = placesIn(json.steps);
        const [parent, index] = places[at % places.length];
        const alike = places.filter(([other, position]) => typeof other[position] === typeof parent[index]);
        const [donor, position] = alike[from % alike.length];
        if (how === "drop" && Array.isArray(parent)) parent.splice(Number(index), 1);
        else parent[index] = how === "swap" ? structuredClone(donor[position]) : how;
        const attributes = new Map(file.attributes).set(key, {
          type: { kind: "text" },
          value: JSON.stringify(json),
        });
        const bytes = await succeedsOrSaysWhy(bytesAs({ ...file, attributes }, to));
        if (!bytes) return;
        expect((await open(bytes)).refused).toEqual([]);
        succeeded++;
      },
    ),
    { ...runs, numRuns },
  );
  expect(succeeded).toBeGreaterThan(0.9 * numRuns);
});

test.each([
  "columns.fits",
  "images.fits",
  "heap.fits",
  "rare.fits",
  "tiles.fits.fz",
  "climate.nc",
  "types.nc",
])("a damaged %s converts or gives a typed error", async (name) => {
  const original = readFileSync(sample(name));
  const telling = [...original.keys()].filter(
    (at) => name.endsWith(".nc") || (original[at] !== 32 && original[at] !== 0),
  );
  const change = fc.tuple(
    fc.nat(telling.length - 1),
    fc.constantFrom(0, 1, 32, 39, 45, 48, 57, 61, 80, 127, 255),
  );
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(
      fc.array(change, { minLength: 1, maxLength: 3 }),
      fc.constantFrom("fits", "cdf5"),
      async (changes, to) => {
        const bytes = Buffer.from(original);
        for (const [at, value] of changes) bytes[telling[at]] = value;
        const output = await succeedsOrSaysWhy(bytesAs(bytes, to));
        if (output) expect((await open(output)).refused).toEqual([]);
        outcomes.add(Boolean(output));
      },
    ),
    runs,
  );
  expect(outcomes.size).toBe(2);
});
