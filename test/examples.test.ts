// Runs the programs in examples/. That for a radar's feed is among DataMap's tests.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { open } from "../packages/convert/dist/index.js";
import { nodeAsync, serve } from "./support/http.ts";
import { hasTools, python, ROOT, sample, scratch } from "./support/tools.ts";

const path = scratch(afterAll);

async function example(name, ...args) {
  const { status, stdout, stderr } = await nodeAsync([join(ROOT, `examples/${name}.js`), ...args]);
  expect([status, stderr]).toEqual([0, ""]);
  return stdout;
}

test("remote-column", async ({ onTestFinished }) => {
  const { url } = await serve(onTestFinished, sample("events.fits"));
  expect(await example("remote-column", url, "EVENTS", "TIME")).toBe(
    "TIME: 100 values from 1000 to 1024.75\n",
  );
});

test("three-formats", async () => {
  expect(await example("three-formats", path())).toBe("field.fits: fits\nfield.nc: cdf5\nfield.h5: hdf5\n");
  if (!hasTools()) return;
  const script = `import h5py
result([fits.getdata(args[0] + ".fits")[1], netCDF4.Dataset(args[0] + ".nc")["image"][1], h5py.File(args[0] + ".h5")["image"][1]])`;
  expect(python(script, path("field"))).toEqual(Array(3).fill([40, 50, 60000]));
});

test("select-and-slice", async () => {
  expect(await example("select-and-slice", sample("model-run.nc"), "air", path("part.nc"))).toBe(
    "air: 1 x 2 x 3 x 4\n",
  );
  const files = await Promise.all([sample("model-run.nc"), path("part.nc")].map((file) => open(file)));
  const [whole, part] = await Promise.all(files.map((file) => file.variable("air").read()));
  await Promise.all(files.map((file) => file.close()));
  expect(part).toEqual(whole.slice(-24));
});

test("add-format", async () => {
  const picture = Buffer.from("P5\n3 2\n255\n\x00\x01\x02\x80\xfe\xff", "latin1");
  writeFileSync(path("a.pgm"), picture);
  expect(await example("add-format", path("a.pgm"), path("a.fits"))).toBe("pgm to fits\n");
  expect(await example("add-format", path("a.fits"), path("b.pgm"))).toBe("fits to pgm\n");
  expect(readFileSync(path("b.pgm"))).toEqual(picture);
});
