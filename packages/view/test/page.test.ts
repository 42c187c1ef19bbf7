import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sample } from "../../../test/support/tools.ts";
import { buildDataset, open } from "../../convert/dist/index.js";
import { outlineOf, pageOf } from "../dist/index.js";

const opened = (name) => open(readFileSync(sample(name)));
const nodesOf = (node) => [node, ...node.children.flatMap(nodesOf)];

test("an outline is plain data, whose paths the dataset takes", async () => {
  const dataset = await opened("events.fits");
  const outline = outlineOf(dataset);
  expect(structuredClone(outline)).toEqual(outline);
  const energy = nodesOf(outline).find(({ name }) => name === "ENERGY");
  expect(energy).toMatchObject({ kind: "column", summary: "float32  [keV]" });
  expect(energy.attributes).toContainEqual({ name: "TDISP", text: '"F6.2"' });
  expect(dataset.variable(energy.path).name).toBe("ENERGY");
});

test("a long attribute is cut", () => {
  const dataset = buildDataset({ attributes: { many: new Float32Array(1e6) } });
  expect(outlineOf(dataset, { attributeLength: 8 }).attributes).toEqual([
    { name: "many", text: "[0, 0, 0..." },
  ]);
});

test("a page of a table has display text, or stored values", async () => {
  const dataset = await opened("events.fits");
  expect(await pageOf(dataset, "/EVENTS", { first: 7, count: 1 })).toEqual({
    header: ["row", "TIME", "ENERGY", "PHA", "DETECTOR"],
    units: ["", "s", "keV", "", ""],
    labels: 1,
    rows: [["7", "1001.75", "1.38", "--", "PN"]],
    first: 7,
    total: 100,
    cut: [],
  });
  expect((await pageOf(dataset, "EVENTS/PHA", { first: 7, count: 1, raw: true })).rows).toEqual([
    ["7", "-1"],
  ]);
});

test("any page of an array has the elements at its indexes", async () => {
  const values = Int16Array.from({ length: 60 }, (_, index) => index);
  const dataset = buildDataset({
    dimensions: { z: 3, y: 4, x: 5 },
    variables: { v: { dimensions: ["z", "y", "x"], values } },
  });
  const all = Array.from(values, (it) =>
    [Math.floor(it / 20), Math.floor(it / 5) % 4, it % 5, it].map(String),
  );
  await fc.assert(
    fc.asyncProperty(fc.nat(70), fc.nat(70), async (first, count) => {
      expect((await pageOf(dataset, "v", { first, count })).rows).toEqual(all.slice(first, first + count));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("a page is bounded, and says what was cut", async () => {
  const narrow = Array.from({ length: 300 }, (_, index) => [`c${index}`, [index]]);
  const columns = {
    image: { dimensions: ["y", "x"], values: new Uint8Array(9e6) },
    list: { values: { offsets: Float64Array.of(0, 9e6), values: new Uint8Array(9e6).fill(7) } },
    text: ["é".repeat(5000)],
    ...Object.fromEntries(narrow),
  };
  const dataset = buildDataset({ tables: { t: { dimensions: { y: 3000, x: 3000 }, columns } } });
  const { header, rows, cut } = await pageOf(dataset, "t");
  expect([header.length, cut.length, cut[0]]).toEqual([201, 2, "103 more columns not shown."]);
  expect(rows[0].slice(1, 4)).toEqual(
    [`[[${"0, ".repeat(99)}`, `[${"7, ".repeat(99)}`, "é".repeat(200)].map(
      (text) => `${text.slice(0, 200)}...`,
    ),
  );
  expect(await pageOf(dataset, "t/image", { count: 1e6 })).toMatchObject({
    rows: { length: 1000 },
    total: 9e6,
  });
});
