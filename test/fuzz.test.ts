// A short run of scripts/fuzz.js, and the faults that longer ones have found.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { open } from "../packages/convert/dist/index.js";
import { fuzz, TARGETS } from "../scripts/fuzz/run.js";
import { bytesAs } from "./support/faults.ts";
import { sample } from "./support/tools.ts";

const [seed, cases] = [Number(process.env.SEED ?? 1), Number(process.env.RUNS ?? 200)];

test.each(TARGETS)("damaged %s gives a result or a typed error", async (target) => {
  const { faults, outcomes } = await fuzz(target, { cases, seed });
  expect(faults.map(({ index, fault }) => `${index}: ${fault}`)).toEqual([]);
  expect(Object.values(outcomes).reduce((sum, count) => sum + count)).toBe(cases);
  expect(outcomes.done).toBeGreaterThan(cases / 10);
  if (target !== "residue") expect(outcomes.damaged).toBeGreaterThan(cases / 10);
});

/** A stored file, with a change to the text of its residue. */
async function tampered(name, from, to) {
  const file = await open(readFileSync(sample(name)));
  const key = file.format === "fits" ? "SCICONV" : "sciconv";
  const { type, value } = file.attributes.get(key);
  expect(value).toMatch(from);
  return { ...file, attributes: new Map(file.attributes).set(key, { type, value: value.replace(from, to) }) };
}

describe("residue", () => {
  test("that names a column twice changes no value", async () => {
    const input = await tampered("residue-datamap/radar.grid.nc", /\["nvec","\w+"(,\{[^}]*\})?\]/, "$&,$&");
    const [output, original] = await Promise.all([
      open(await bytesAs(input, "cdf5")),
      open(readFileSync(sample("residue-datamap/radar.grid.nc"))),
    ]);
    expect(await output.variable("nvec").read()).toEqual(await original.variable("nvec").read());
  });

  test("with a hard link to no path leaves that link out", async () => {
    const input = await tampered("residue-v1/links.h5.nc", /("hard","target":)"\/"/, '$1""');
    const paths = (await open(await bytesAs(input, "hdf5"))).links.map(({ path }) => path);
    expect([paths.includes("/dangling"), paths.includes("/data/up")]).toEqual([true, false]);
  });

  test("with a NUL in a link leaves that link out", async () => {
    const input = await tampered("residue-v1/links.h5.nc", /("external","target":)"[^"]*"/, '$1"\\u0000"');
    const paths = (await open(await bytesAs(input, "hdf5"))).links.map(({ path }) => path);
    expect([paths.includes("/dangling"), paths.includes("/outside")]).toEqual([true, false]);
  });
});
