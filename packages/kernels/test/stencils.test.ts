// The index of a DataMap file must be the same whether the kernel passes over records or each is looked at.
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { Catalog } from "../../datamap/dist/file/catalog.js";
import { Stencils } from "../../datamap/dist/file/stencils.js";
import { encodeRecord } from "../../datamap/dist/index.js";
import { returnSlab, takeSlab } from "../dist/index.js";

const scalar = (type, value) => ({ type, value });

function record({ second = 0, beam = 0, text = "abc", names = ["ab", "cd"], gates = 2, inner, bulk = 0 }) {
  const clock = Object.entries({ yr: 2024, mo: 2, dy: 29, hr: 1, mt: 2, sc: second % 60 });
  const nested = { scalars: new Map([["n", scalar("int8", inner)]]), arrays: new Map() };
  return encodeRecord({
    scalars: new Map([
      ["", scalar("int8", 1)],
      ...clock.map(([part, value]) => [`time.${part}`, scalar("int16", value)]),
      ["bmnum", scalar("int8", beam)],
      ["origin.command", scalar("string", text)],
      ...(inner === undefined ? [] : [["inner", scalar("record", nested)]]),
      ["noise.mean", scalar("float64", 0.5)],
    ]),
    arrays: new Map([
      ["slist", { type: "int16", shape: [gates], values: new Int16Array(gates).fill(second) }],
      ["names", { type: "string", shape: [names.length], values: names }],
      // With `slist`, this keeps the size while the extents change.
      ["rest", { type: "int16", shape: [3 - gates, 1], values: new Int16Array(3 - gates) }],
      ["bulk", { type: "int8", shape: [bulk], values: new Int8Array(bulk) }],
    ]),
  });
}

async function indexOf(bytes) {
  const read = async (offset, target) => target.set(bytes.subarray(offset, offset + target.length));
  const catalog = await Catalog.of({ name: "radar.fitacf", size: bytes.length, read });
  const rows = [catalog.offsets, catalog.sizes, catalog.formIds, catalog.times];
  return JSON.stringify({
    rows: rows.map((numbers) => numbers.subarray(0, catalog.rows).join()),
    forms: catalog.forms.all.map(({ layout, extents }) => [catalog.watches.get(layout).id, extents.join()]),
    watches: [...catalog.watches.values()].map(({ texts, steady }) => [
      [...texts],
      [...steady.values.keys()],
    ]),
    damage: catalog.damage,
  });
}

/** Returns how many records the kernel passed over. */
async function expectSameIndex(records) {
  // Only a file of some size gets the kernels.
  const bytes = Buffer.concat([record({ bulk: 70_000 }), ...records]);
  const match = vi.spyOn(Stencils.prototype, "match");
  const slabs = [];
  try {
    const skimmed = await indexOf(bytes);
    const lengths = match.mock.results.map(({ value }) => value.length);
    for (let slab = takeSlab(); slab; slab = takeSlab()) slabs.push(slab);
    expect(skimmed).toBe(await indexOf(bytes));
    expect(match).toHaveBeenCalledTimes(lengths.length);
    return lengths.reduce((total, length) => total + length, 0);
  } finally {
    for (const slab of slabs) returnSlab(slab, true);
    match.mockRestore();
  }
}

test("a change to any byte of a late record is noticed", async () => {
  for (const inner of [undefined, 1]) {
    const usual = (second) => record({ second, text: `a${second % 10}c`, inner });
    const [before, after] = [[0, 1, 2, 3].map(usual), [5, 6].map(usual)];
    expect(await expectSameIndex([...before, usual(4), ...after])).toBeGreaterThan(2);
    for (let at = 0; at < usual(4).length; at++) {
      for (const byte of [0, 7, 200]) await expectSameIndex([...before, usual(4).with(at, byte), ...after]);
    }
  }
});

test("records of one size that differ in extents, text or settings, some of them cut off", async () => {
  const mostly = (usual, ...others) => fc.constantFrom(...new Array(12).fill(usual), ...others);
  const settings = fc.record({
    second: fc.nat(59),
    beam: mostly(0, 1),
    text: mostly("abc", "abd", "aé", "", "abcd"),
    names: mostly(["ab", "cd"], ["a", "bcd"], ["é", "cd"], []),
    gates: mostly(2, 0, 3),
    inner: mostly(undefined, 1, 2),
    cut: mostly(0, 1, 5),
    bulk: mostly(8, 0),
  });
  let passedOver = 0;
  const agree = async (all) => {
    passedOver += await expectSameIndex(all.map((it) => record(it).subarray(0, -it.cut || undefined)));
  };
  await fc.assert(fc.asyncProperty(fc.array(settings, { maxLength: 60, size: "max" }), agree), { seed: 1 });
  expect(passedOver).toBeGreaterThan(300);
});

test("long runs, more stencils than are kept, and records too large for one", async () => {
  const alike = Array.from({ length: 12_000 }, (_, second) => record({ second }));
  expect(await expectSameIndex(alike)).toBeGreaterThan(11_900);
  const sizes = Array.from({ length: 300 }, (_, index) => 100_000 + 4093 * (index % 3) + (index % 50));
  const large = [...sizes, 200_000].flatMap((bulk) => [0, 1].map((second) => record({ second, bulk })));
  expect(await expectSameIndex(large)).toBeGreaterThan(200);
});

test("stencils are given up in a file whose records keep failing to fit", async () => {
  const varied = Array.from({ length: 3000 }, (_, index) => record({ gates: index % 2 }));
  expect(await expectSameIndex([...varied, ...new Array(100).fill(record({}))])).toBe(0);
});
