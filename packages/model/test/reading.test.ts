import { buildDataset, MemorySink, UnsupportedError, UsageError } from "@sciconv/model";
import { createVariable, floatToHalf, halfToFloat, storedArrayReader } from "@sciconv/model/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { be, counting, plain, valuesOf } from "../../../test/support/files.ts";

const shapeAndSlice = fc
  .array(
    fc
      .integer({ min: 1, max: 6 })
      .chain((size) =>
        fc
          .tuple(fc.nat(size - 1), fc.integer({ min: 1, max: 3 }))
          .chain(([start, step]) =>
            fc.nat(Math.ceil((size - start) / step)).map((count) => ({ size, start, step, count })),
          ),
      ),
    { minLength: 1, maxLength: 4 },
  )
  .map((axes) =>
    Object.fromEntries(["size", "start", "step", "count"].map((key) => [key, axes.map((axis) => axis[key])])),
  );

const selectionOf = ({ start, count, step }) => ({ start, count, step });

/** The flat indexes that a slice selects, worked out the slow way. */
const selected = ({ size, start, step, count }) =>
  size.reduce(
    (flat, length, axis) =>
      flat.flatMap((outer) =>
        Array.from({ length: count[axis] }, (_, index) => outer * length + start[axis] + index * step[axis]),
      ),
    [0],
  );

const stored = (source, size, more = {}) =>
  createVariable({
    name: "v",
    type: { kind: "int16" },
    dimensions: size.map((length, axis) => ({ name: `d${axis}`, size: length })),
    attributes: new Map(),
    reader: storedArrayReader({
      source,
      place: "v",
      offset: 0,
      shape: size,
      itemBytes: 2,
      order: "big",
      ...more,
    }),
  });

describe("strided slices", () => {
  test.each([0, 3, 40_000])("of an array stored with %i other bytes between its rows", (gap) =>
    fc.assert(
      fc.asyncProperty(shapeAndSlice, async (slice) => {
        const cell = slice.size.slice(1).reduce((a, b) => a * b, 1);
        const rows = Array.from({ length: slice.size[0] }, (_, row) =>
          Buffer.concat([
            Buffer.alloc(gap, 9),
            be("i2", ...Array.from({ length: cell }, (_, index) => row * cell + index)),
          ]),
        );
        const variable = stored(counting(Buffer.concat(rows)), slice.size, {
          offset: gap,
          records: { offset: 0, bytes: gap + 2 * cell },
        });
        expect(plain(await variable.read(selectionOf(slice)))).toEqual(selected(slice));
      }),
      { seed: 1, numRuns: 150 },
    ),
  );

  test("of text and ragged lists", () =>
    fc.assert(
      fc.asyncProperty(shapeAndSlice, async (slice) => {
        const all = Array.from({ length: slice.size.reduce((a, b) => a * b, 1) }, (_, index) => index);
        const listOf = (index) => Array.from({ length: index % 3 }, () => index);
        const dimensions = slice.size.map((_, axis) => `d${axis}`);
        const dataset = buildDataset({
          dimensions: Object.fromEntries(dimensions.map((name, axis) => [name, slice.size[axis]])),
          variables: {
            text: { dimensions, values: all.map(String) },
            lists: { dimensions, values: all.map(listOf) },
          },
        });
        expect(await valuesOf(dataset, "text", selectionOf(slice))).toEqual(selected(slice).map(String));
        const { offsets, values } = await valuesOf(dataset, "lists", selectionOf(slice));
        expect(offsets.slice(1).map((end, index) => values.slice(offsets[index], end))).toEqual(
          selected(slice).map(listOf),
        );
      }),
      { seed: 1, numRuns: 100 },
    ));

  test("read only what they need", async () => {
    const source = counting(new Uint8Array(2 * 2000 * 2000));
    await stored(source, [2000, 2000]).read({ start: [1000, 0], count: [2, 2000], step: [500, 1] });
    expect(source.bytesRead).toBe(8000);
  });

  test("span several batches", async () => {
    const values = Int16Array.from({ length: 3_000_000 }, (_, index) => index % 30011);
    const variable = stored(counting(Buffer.from(values.buffer.slice()).swap16()), [2, 1_500_000]);
    expect(Buffer.from((await variable.read()).buffer).equals(Buffer.from(values.buffer))).toBe(true);
    const thinned = await variable.read({ step: [1, 5] });
    expect(thinned.every((value, index) => value === values[5 * index])).toBe(true);
  });

  test.each([
    [{ start: [0] }, /one entry per dimension/],
    [{ start: [-1, 0] }, /whole numbers/],
    [{ step: [1, 0] }, /at least 1/],
    [{ stride: [1, 2] }, /no option stride/],
    [{ count: [1.5, 1] }, /whole numbers/],
    [{ start: [1, 1], count: [1, 2], step: [1, 2] }, /runs to 4 along d1, whose size is 3/],
  ])("refuse %j", async (selection, message) => {
    const error = await stored(counting(new Uint8Array(12)), [2, 3])
      .read(selection)
      .catch((caught) => caught);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });
});

test("offsets beyond 4 GiB are exact, and a read too large for one array is refused", async () => {
  const offsets = [];
  const source = {
    name: "huge",
    size: 2 ** 41,
    read: async (offset, target) => offsets.push(offset) && target.fill(0),
  };
  const variable = stored(source, [2 ** 20, 2 ** 20]);
  await variable.read({ start: [2 ** 19, 7], count: [1, 1] });
  expect(offsets).toEqual([2 ** 40 + 14]);
  await expect(variable.read()).rejects.toThrow(UnsupportedError);
  await expect(variable.read()).rejects.toThrow(/Read it in slices/);
});

test("options of the wrong shape are misuse", async () => {
  const table = buildDataset({ tables: { T: { columns: { v: [1] } } } }).table("T");
  await expect(table.column("v").read(null)).rejects.toThrow(UsageError);
  await expect(table.scan({ columns: "v" }).next()).rejects.toThrow(UsageError);
});

test("an aborted read stops", async () => {
  const source = counting(new Uint8Array(12));
  await expect(stored(source, [6]).read({ signal: AbortSignal.abort() })).rejects.toThrow(/abort/);
  expect(source.reads).toBe(0);
});

test("every half float survives, and rounding goes to even", () => {
  for (let bits = 0; bits < 65536; bits++) {
    if (!Number.isNaN(halfToFloat(bits)) && floatToHalf(halfToFloat(bits)) !== bits)
      expect.fail(`bits ${bits}`);
  }
  expect([0x3c00, 0xc000, 0x7bff, 1].map(halfToFloat)).toEqual([1, -2, 65504, 2 ** -24]);
  expect([2049, 2051, 65520].map((value) => halfToFloat(floatToHalf(value)))).toEqual([
    2048,
    2052,
    Number.POSITIVE_INFINITY,
  ]);
});

test("a memory sink takes writes in any order", async () => {
  const sink = new MemorySink();
  await sink.write(300_000, Uint8Array.of(7));
  await sink.write(262_143, Uint8Array.of(1, 2));
  expect([sink.size, ...sink.bytes(262_142, 262_146), sink.bytes().at(-1)]).toEqual([300_001, 0, 1, 2, 0, 7]);
});
