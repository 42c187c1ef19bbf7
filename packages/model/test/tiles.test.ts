// What reading an array in tiles costs, and that it gives the right elements however they are held.
import { expect, test } from "vitest";
import {
  createVariable,
  packed,
  product,
  Recent,
  scanArrays,
  TileGrid,
  tiledArrayReader,
} from "../src/internal.ts";

/** An int32 array whose every element is its own flat index. */
function tiled(shape, tile, inBatch = false) {
  const grid = new TileGrid(shape, tile);
  const loaded = [];
  const boxOf = (index) => {
    loaded.push(index);
    const { start, count } = grid.regionOf(index);
    const values = new Int32Array(product(tile));
    for (let i = 0; i < count[0]; i++)
      for (let j = 0; j < count[1]; j++)
        for (let k = 0; k < count[2]; k++)
          values[(i * tile[1] + j) * tile[2] + k] =
            ((start[0] + i) * shape[1] + start[1] + j) * shape[2] + start[2] + k;
    return { bytes: new Uint8Array(values.buffer), shape: tile };
  };
  const reader = tiledArrayReader({
    grid,
    itemBytes: 4,
    order: "little",
    recent: new Recent(1 << 20),
    load: async (tiles, batch) =>
      tiles.map(boxOf).map((box) => {
        if (!inBatch) return box;
        const bytes = batch.allocate(box.bytes.length);
        bytes.set(box.bytes);
        return { ...box, bytes };
      }),
  });
  const dimensions = shape.map((size, axis) => ({ name: `d${axis}`, size }));
  return {
    variable: createVariable({
      name: "v",
      type: { kind: "int32" },
      dimensions,
      attributes: new Map(),
      reader,
    }),
    loaded,
    grid,
  };
}

test.each([
  ["planes in quarters", [5, 721, 1440], [1, 361, 720]],
  ["cubes", [50, 210, 330], [16, 64, 64]],
  ["time series, too many to hold in memory", [250, 290, 310], [250, 8, 8]],
])("a scan of %s unpacks each tile once", async (_name, shape, tile) => {
  const { variable, loaded, grid } = tiled(shape, tile);
  let [seen, wrong] = [0, 0];
  await scanArrays(
    [variable],
    (_array, block, batch, first) => {
      const values = new Int32Array(packed(block, batch).slice().buffer);
      for (let index = 0; index < values.length; index++) wrong += Number(values[index] !== first + index);
      seen += values.length;
    },
    {},
  );
  expect([seen, wrong]).toEqual([product(shape), 0]);
  expect([loaded.length, new Set(loaded).size]).toEqual([grid.count, grid.count]);
});

test("a large slice unpacks the tiles that it touches, once each, and no others", async () => {
  const { variable, loaded } = tiled([40, 400, 400], [40, 50, 50]);
  const values = await variable.read({ start: [0, 90, 10], count: [40, 200, 130] });
  expect([values[0], values.at(-1)]).toEqual([90 * 400 + 10, (39 * 400 + 289) * 400 + 139]);
  expect(loaded.toSorted((a, b) => a - b)).toEqual(
    [1, 2, 3, 4, 5].flatMap((row) => [8 * row, 8 * row + 1, 8 * row + 2]),
  );
});

test("a slice gets its values whatever the scan claims to cover", async () => {
  const { variable } = tiled([40, 400, 400], [40, 10, 10]);
  const claims = { start: [0, 0, 0], count: [40, 100, 100], step: [1, 1, 1] };
  const reader = { read: (region, batch) => variable.reader.read(region, batch.narrowed(claims)) };
  const values = await createVariable({ ...variable, reader }).read();
  expect(values.every((value, index) => value === index)).toBe(true);
});

test("small slices of one tile share its unpacking", async () => {
  const { variable, loaded } = tiled([40, 400, 400], [40, 50, 50]);
  for (const step of [3, 4])
    expect([...(await variable.read({ start: [step, 0, 1], count: [1, 1, 1] }))]).toEqual([
      step * 160_000 + 1,
    ]);
  expect(loaded).toEqual([0]);
});

test.each([
  ["rows", [1, 1, 600]],
  ["bands of rows", [1, 50, 600]],
  ["planes", [1, 500, 600]],
  ["parts of rows", [1, 1, 200]],
  ["squares", [1, 100, 100]],
  ["bands that overhang", [1, 70, 600]],
])("tiles of %s that lie side by side in memory give the right elements", async (_name, tile) => {
  const { variable } = tiled([6, 500, 600], tile, true);
  expect((await variable.read()).every((value, index) => value === index)).toBe(true);
  const part = await variable.read({ start: [1, 100, 0], count: [5, 400, 600] });
  expect(part.every((value, at) => value === 360_000 + at + 60_000 * Math.floor(at / 240_000))).toBe(true);
});
