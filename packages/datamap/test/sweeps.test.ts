import { asList, Batch, packed, readRows } from "@sciconv/model/internal";
import { expect, test } from "vitest";
import { record } from "../../../test/support/datamap.ts";
import { openDatamap } from "../src/index.ts";

/** Smaller files are read without the kernels. */
const FILE_BYTES = 4.5e6;

const itemOf = (row, field, index) => (row * 31 + field * 1009 + index) & 0x7fff;

/**
 * Records with the arrays a0, a1 and so on. A length of 0 leaves one out, except at the file's ends, so that all
 * columns span the same rows and share a sweep.
 */
function fileOf(fields, lengthOf) {
  const records = [];
  const expected = Array.from({ length: fields }, () => []);
  for (let size = 0, last = false; !last; size += records.at(-1).length) {
    last = size >= FILE_BYTES;
    const row = records.length;
    const arrays = [];
    for (let field = 0; field < fields; field++) {
      const length = lengthOf(row, field) || Number(row === 0 || last);
      if (length === 0) continue;
      const items = Array.from({ length }, (_, index) => itemOf(row, field, index));
      expected[field].push(...items);
      arrays.push([`a${field}`, "int16", items]);
    }
    records.push(record([], arrays));
  }
  return {
    bytes: Buffer.concat(records),
    rows: records.length,
    expected: expected.map((items) => Int16Array.from(items)),
  };
}

async function itemsOf(file, field, first, count, batch = new Batch()) {
  const { offsets, items } = asList(await readRows(file.records.column(`a${field}`), first, count, batch));
  return Buffer.from(packed(await items(0, offsets[count], batch), batch));
}

const same = (bytes, items) => bytes.equals(Buffer.from(items.buffer, items.byteOffset, items.byteLength));
const mixed = (row, field) => (Math.imul(row + 1, 2654435761 + 2 * field * field) >>> 20) % 9;

test.each([
  ["few forms", 12, (row, field) => (field % 3 ? row % 40 : 1 + (row % 300)), 1],
  ["thousands of forms that recur", 8, (row, field) => 1 + 3 * mixed(row % 2500, field), 1],
  ["more spans than a page has room for", 100, (row, field) => (field === row % 100 ? 1 + (row % 13) : 0), 1],
  ["more values than a page has room for", 2, (row) => 500 + (row % 7), 3],
])("columns that are read together have their own values, with %s", async (_, fields, lengthOf, times) => {
  const { bytes, rows, expected } = fileOf(fields, lengthOf);
  const file = await openDatamap(bytes);
  const asked = Array.from({ length: fields * times }, (_, index) => index % fields);
  const read = await Promise.all(asked.map((field) => itemsOf(file, field, 0, rows)));
  expect(asked.filter((field, index) => !same(read[index], expected[field]))).toEqual([]);
});

const STEADY = fileOf(2, (row) => 100 + (row % 2));
const itemsBefore = (row) => 100 * row + (row >> 1);

test("columns may be asked for other rows, or while a sweep is under way", async () => {
  const file = await openDatamap(STEADY.bytes);
  const check = async (ticks, first, count) => {
    for (let tick = 0; tick < ticks; tick++) await null;
    const items = STEADY.expected[ticks % 2].subarray(itemsBefore(first), itemsBefore(first + count));
    return same(await itemsOf(file, ticks % 2, first, count), items);
  };
  const checks = Array.from({ length: 40 }, (_, ticks) => [
    check(ticks, 5, 4000),
    check(ticks, 6, 4000),
    check(ticks, 5, 3000),
  ]);
  expect(await Promise.all(checks.flat())).not.toContain(false);
});

test("aborting one reader leaves another of the same rows alone", async () => {
  const file = await openDatamap(STEADY.bytes);
  const controller = new AbortController();
  const lists = [new Batch(controller.signal), new Batch()].map(async (batch) => {
    const { offsets, items } = asList(await readRows(file.records.column("a0"), 0, STEADY.rows, batch));
    const reading = items(0, offsets[STEADY.rows], batch);
    controller.abort(new Error("enough"));
    return Buffer.from(packed(await reading, batch));
  });
  await expect(lists[0]).rejects.toThrow("enough");
  expect(same(await lists[1], STEADY.expected[0])).toBe(true);
});

test("a failed read fails every column of the sweep, and can be tried again", async () => {
  let broken = false;
  const file = await openDatamap({
    name: "flaky",
    size: STEADY.bytes.length,
    async read(offset, target) {
      if (broken) throw new Error("unplugged");
      target.set(STEADY.bytes.subarray(offset, offset + target.length));
    },
  });
  broken = true;
  const outcomes = await Promise.allSettled([0, 1].map((field) => itemsOf(file, field, 0, STEADY.rows)));
  expect(outcomes.map(({ reason }) => reason?.message)).toEqual(
    Array(2).fill(expect.stringMatching(/unplugged/)),
  );
  broken = false;
  expect(same(await itemsOf(file, 1, 0, STEADY.rows), STEADY.expected[1])).toBe(true);
});
