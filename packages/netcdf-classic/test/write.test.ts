import { readFileSync } from "node:fs";
import { buildDataset, MemorySink, UnsupportedError } from "@sciconv/model";
import { createDataset, createVariable } from "@sciconv/model/internal";
import { expect, test } from "vitest";
import { be, cdf, join, valuesOf } from "../../../test/support/files.ts";
import { sample } from "../../../test/support/tools.ts";
import { openNetcdf, writeNetcdf } from "../src/index.ts";
import { planFile } from "../src/plan.ts";

async function written(dataset, variant) {
  const sink = new MemorySink();
  await writeNetcdf(dataset, sink, { variant });
  return Buffer.from(sink.bytes());
}

const copied = async (bytes, variant) => written(await openNetcdf(bytes), variant);

test.each(["climate.nc", "types.nc", "one-record.nc"])(
  "%s is written as the netCDF library wrote it",
  async (name) => {
    const bytes = readFileSync(sample(name));
    const { origin: _, ...withoutNotes } = await openNetcdf(bytes);
    expect(await written(withoutNotes)).toEqual(bytes);
  },
);

test("spare room, odd padding and odd names survive another variant", async () => {
  const original = cdf({
    dimensions: [["x\0\0", 3]],
    attributes: [
      ["nan", "f4", [255, 192, 0, 1]],
      ["latin", "c1", "\xb0\0"],
    ],
    variables: [{ name: "v", axes: [0], type: "i1", vsize: 3, at: 8 }],
    data: join("leftover", [1, 2, 3, 77], "tail"),
  });
  expect(await copied(original)).toEqual(original);
  expect(await copied(await copied(original, "cdf5"), "cdf1")).toEqual(original.subarray(0, -"tail".length));
});

test("a streaming count becomes a number, and header padding NULs", async () => {
  const file = (more) =>
    cdf({
      dimensions: [["t", 0]],
      variables: [{ name: "v", axes: [0], type: "i4", vsize: 4, at: 0 }],
      data: be("i4", 1, 2),
      ...more,
    });
  expect(await copied(file({ records: -1, fill: 48 }))).toEqual(file({ records: 2 }));
});

test("padding is the variable's own fill value", async () => {
  const bytes = await written(
    buildDataset({ variables: { v: { values: Int16Array.of(1), attributes: { _FillValue: 258 } } } }),
  );
  expect([...bytes.subarray(-4)]).toEqual([0, 1, 1, 2]);
});

test("records larger than a batch are written in pieces", async () => {
  const values = Int16Array.from({ length: 2 * 1_100_001 }, (_, index) => index % 29_989);
  const dataset = buildDataset({
    dimensions: { t: { size: 2, unlimited: true } },
    variables: { big: { dimensions: ["t", "x"], values }, t: Int8Array.of(5, 6) },
  });
  const file = await openNetcdf(await written(dataset, "cdf1"));
  expect(Buffer.from((await file.variable("big").read()).buffer).equals(Buffer.from(values.buffer))).toBe(
    true,
  );
  expect(await valuesOf(file, "t")).toEqual([5, 6]);
});

function sized(...lengths) {
  const dimensions = lengths.map((size, index) => ({ name: `d${index}`, size }));
  const variables = dimensions.map((axis) =>
    createVariable({ name: axis.name, type: { kind: "float64" }, dimensions: [axis], attributes: new Map() }),
  );
  return createDataset({ dimensions, variables, tables: [], groups: [], attributes: new Map() });
}

test.each([
  ["cdf1", [2 ** 29], undefined],
  ["cdf1", [2 ** 28, 1], /variable d0: its 2147483648 bytes exceed/],
  ["cdf1", [2 ** 27, 2 ** 27, 1], /variable d2: it starts at byte \d+, beyond the reach of CDF-1.*cdf5/],
  ["cdf2", [2 ** 28, 2 ** 28, 2 ** 30], undefined],
  ["cdf2", [2 ** 29, 1], /variable d0: its 4294967296 bytes exceed/],
  ["cdf2", [2 ** 31], /dimension d0: its length 2147483648 exceeds/],
  ["cdf5", [2 ** 33, 2 ** 33], undefined],
])("size limits of %s for %j doubles", (variant, lengths, refusal) => {
  const plan = () => planFile(sized(...lengths), variant, undefined);
  if (refusal) expect(plan).toThrow(refusal);
  else expect(plan().end).toBeGreaterThan(8 * lengths.reduce((a, b) => a + b));
});

test.each([
  [{ variables: { v: ["text"] } }, /CDF-2 has no type text/],
  [{ variables: { v: Uint8Array.of(1) } }, /CDF-2 has no type uint8/],
  [{ variables: { "a/b": [1] } }, /does not allow this name/],
  [{ dimensions: { none: 0 } }, /only that may be empty/],
  [{ tables: { t: { columns: {} } } }, /no tables or groups/],
  [{ attributes: { flag: true } }, /cannot hold this boolean/],
])("refuses what does not fit: case %#", async (init, message) => {
  await expect(written(buildDataset(init), "cdf2")).rejects.toThrow(UnsupportedError);
  await expect(written(buildDataset(init), "cdf2")).rejects.toThrow(message);
});
