// Judged by our own reader here, and by h5py and the netCDF library in test/reference.

import { readdirSync, readFileSync } from "node:fs";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { scratch } from "../../../test/support/tools.ts";
import { buildDataset, MemorySink } from "../../model/dist/index.js";
import { openHdf5, writeHdf5 } from "../src/index.ts";
import { chunkShape } from "../src/write/chunking.ts";
import { counted, numbers, opened } from "./support.ts";

const path = scratch(afterAll);

async function written(dataset, options) {
  const sink = new MemorySink();
  await writeHdf5(dataset, sink, options);
  return Buffer.from(sink.bytes());
}

/** Noise, so that it stays large when it is compressed. */
function cube(...shape) {
  let state = 1;
  const values = Int32Array.from({ length: shape[0] * shape[1] * shape[2] }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state;
  });
  const dimensions = { z: shape[0], y: shape[1], x: shape[2] };
  return [buildDataset({ dimensions, variables: { v: { dimensions: ["z", "y", "x"], values } } }), values];
}

test("reading one chunk of a large file touches under 1% of its bytes", async () => {
  const [dataset, values] = cube(128, 400, 400);
  const source = counted(await written(dataset, { variant: "netcdf4", compress: "deflate:1" }));
  const plane = await (await openHdf5(source))
    .variable("v")
    .read({ start: [77, 0, 0], count: [1, 400, 400] });
  expect(
    Buffer.from(plane.buffer).equals(Buffer.from(values.buffer, 77 * plane.byteLength, plane.byteLength)),
  ).toBe(true);
  expect(source.bytesRead).toBeGreaterThan(plane.byteLength / 2);
  expect(source.bytesRead / source.size).toBeLessThan(0.01);
});

test.each([[[3, 700, 901]], [[901, 7, 101]], [[1, 2, 700_001]]])(
  "slabs that do not line up with the chunks of %j keep their values",
  async (shape) => {
    const [dataset, values] = cube(...shape);
    const bytes = await written(dataset, { compress: "deflate:1" });
    const read = await (await openHdf5(bytes)).variable("v").read();
    expect(Buffer.from(read.buffer).equals(Buffer.from(values.buffer))).toBe(true);
    // A chunk that was compressed twice would have left its first copy behind.
    expect(bytes.length / values.byteLength).toBeLessThan(1.01);
  },
);

test("lists too long for one slab keep their values", async () => {
  const lists = [0, 900_000, 1, 700_000, 0].map((length) =>
    Float64Array.from({ length }, (_, index) => index + length),
  );
  const file = await openHdf5(await written(buildDataset({ variables: { lists } })));
  const { offsets, values } = await file.variable("lists").read();
  expect([...offsets]).toEqual([0, 0, 900_000, 900_001, 1_600_001, 1_600_001]);
  expect(
    Buffer.from(values.buffer).equals(Buffer.concat(lists.map(({ buffer }) => Buffer.from(buffer)))),
  ).toBe(true);
});

test("chunks are near a megabyte, and never tiny along an unlimited axis", () => {
  expect(chunkShape([72, 721, 1440], [true, false, false], 4, 1)).toEqual([1, 181, 1440]);
  expect(chunkShape([3], [true], 8, 1)).toEqual([513]);
  expect(chunkShape([0, 2], [true, false], 4, 1)).toEqual([512, 2]);
  expect(chunkShape([8_000_000], [false], 8, 1000)).toEqual([4193]);
});

test("a header that has grown keeps no trace of the time", async () => {
  for (const variant of ["netcdf4", "hdf5"]) {
    for (let count = 1; count <= 12; count++) {
      const attributes = Object.fromEntries(Array.from({ length: count }, (_, at) => [`a${at}`, "x"]));
      const dataset = buildDataset({ attributes });
      vi.setSystemTime("2001-02-03");
      const earlier = await written(dataset, { variant }).finally(vi.useRealTimers);
      expect([count, earlier.equals(await written(dataset, { variant }))]).toEqual([count, true]);
    }
  }
});

test("a file and a sink get the same bytes, whatever the time", async () => {
  const dataset = await opened("../forecast.nc");
  vi.setSystemTime("2001-02-03");
  await writeHdf5(dataset, path("forecast.nc"), { compress: "deflate" }).finally(vi.useRealTimers);
  expect(readFileSync(path("forecast.nc")).equals(await written(dataset, { compress: "deflate" }))).toBe(
    true,
  );
  expect(await numbers(await openHdf5(readFileSync(path("forecast.nc"))), "site/name")).toEqual([
    "Oslo",
    "Tromsø",
  ]);
});

test("a failure leaves nothing behind, and the next write works", async () => {
  const folder = scratch(onTestFinished);
  const [dataset] = cube(8, 400, 400);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await expect(writeHdf5(dataset, folder("out.h5"), options)).rejects.toThrow(/abort/i);
  expect(readdirSync(folder())).toEqual([]);
  await writeHdf5(dataset, folder("out.h5"));
  expect(readdirSync(folder())).toEqual(["out.h5"]);
});

test.each([
  [{ tables: { t: { columns: { a: [1] } } } }, "netcdf4", /\/t: netCDF-4 output cannot hold a table/],
  [{ variables: { a: [true] } }, "netcdf4", /cannot hold the type boolean/],
  [{ variables: { "a/b": [1] } }, "hdf5", /cannot hold this name/],
  [{ attributes: { _Netcdf4Dimid: 1 } }, "hdf5", /an attribute named "_Netcdf4Dimid"/],
  [{ attributes: { flag: true } }, "hdf5", /the boolean value of the attribute flag/],
])("what does not fit as it is, is refused: %j", async (init, variant, message) => {
  await expect(written(buildDataset(init), { variant })).rejects.toThrow(message);
});
