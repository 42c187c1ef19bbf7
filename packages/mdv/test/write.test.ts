import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { gunzipSync, inflateSync } from "node:zlib";
import { buildDataset, MemorySink } from "@sciconv/model";
import { expect, test } from "vitest";
import { valuesOf } from "../../../test/support/files.ts";
import { BLOCKS, mdvFile, PLAIN_FILES } from "../../../test/support/mdv-files.ts";
import { sample, scratch } from "../../../test/support/tools.ts";
import { findMdv, openMdv, writeMdv } from "../src/index.ts";
import { clockFor } from "../src/plan/calendar.ts";

async function written(dataset, options) {
  const sink = new MemorySink();
  await writeMdv(dataset, sink, options);
  return Buffer.from(sink.bytes());
}

test.each(Object.entries(PLAIN_FILES))("%s is written as it was read", async (_, file) => {
  expect((await written(await openMdv(mdvFile(file)))).equals(mdvFile(file))).toBe(true);
});

test.each([
  [undefined, 5, 0xf7f7f7f7, gunzipSync],
  ["zlib", 3, 0xf5f5f5f5, inflateSync],
])("with compress %s, planes are laid out as LROSE expects", async (compress, code, cookie, expand) => {
  const bytes = await written(
    await openMdv(mdvFile({ fields: [{ blocks: [BLOCKS.rle8], compression_type: 1 }] })),
    { compress },
  );
  const word = (at) => bytes.readUInt32BE(at);
  const [start, size] = [word(1024 + 60), word(1024 + 64)];
  expect([word(1024 + 108), word(start - 4), word(start + size), bytes.length]).toEqual([
    code,
    size,
    size,
    start + size + 4,
  ]);
  const second = start + 16 + word(start + 4);
  expect([word(start), word(start + 8), word(start + 12)]).toEqual([
    0,
    word(start + 4),
    start + size - second,
  ]);
  expect([word(second), word(second + 4), word(second + 8)]).toEqual([cookie, 12, word(start + 12)]);
  expect([...expand(bytes.subarray(second + 24, second + 24 + word(second + 12)))]).toEqual(
    [...Array(24).keys()].slice(12),
  );
});

test("a compressed field never has just the plain size, which LROSE would take for plain", async () => {
  let padded = 0;
  for (let nx = 40; nx < 70; nx++) {
    const bytes = await written(
      await openMdv(mdvFile({ fields: [{ nx, ny: 1, levels: [1], values: Array(nx).fill(3) }] })),
      { compress: "gzip" },
    );
    const [start, size] = [bytes.readUInt32BE(1084), bytes.readUInt32BE(1088)];
    expect(size).not.toBe(nx);
    if (size > 8 + bytes.readUInt32BE(start + 4)) padded++;
    expect(await valuesOf(await openMdv(bytes), "F")).toEqual(Array(nx).fill(3));
  }
  expect(padded).toBe(1);
});

test("writeMdv takes a CF grid that fits, and refuses what it would have to drop", async () => {
  const grid = (field, more = {}) =>
    buildDataset({
      variables: {
        time: { values: [0], attributes: { units: "days since 2000-01-01" } },
        lat: { values: [1, 2], attributes: { units: "degrees_north" } },
        lon: { values: [5, 6], attributes: { units: "degrees_east" } },
        rain: { dimensions: ["lat", "lon"], values: Float32Array.of(1, 2, 3, 4), ...field },
        ...more,
      },
    });
  expect(await valuesOf(await openMdv(await written(grid({}))), "rain")).toEqual([1, 2, 3, 4]);
  await expect(written(grid({ values: Int16Array.of(1, 2, 3, 4) }))).rejects.toThrow(
    "MDV has no type for int16. convert()",
  );
  await expect(written(grid({ attributes: { comment: "wet" } }))).rejects.toThrow("its attribute comment");
  await expect(written(grid({}, { other: [1, 2, 3] }))).rejects.toThrow("variable other: it is neither");
  await expect(
    written(await openMdv(readFileSync(sample("radar.mdv"))), { compress: "bzip2" }),
  ).rejects.toThrow("Choose from: none, zlib, gzip");
});

test.each([
  ["seconds since 1970-01-01T00:00:00Z", "", 5, "1970-01-01T00:00:05"],
  ["hours since 1900-1-1 0:0:0.0", "gregorian", 876576, "2000-01-01T00:00:00"],
  ["hours since 1-1-1 00:00:0.0", "", 17067072, "1948-01-01T00:00:00"],
  ["days since 0001-01-01", "proleptic_gregorian", 719162, "1970-01-01T00:00:00"],
  ["minutes since 2000-01-01 00:00 -06:30", "", 0, "2000-01-01T06:30:00"],
  ["days since 2000-01-01", "julian", 0, "2000-01-14T00:00:00"],
  ["days since 1582-10-04", "standard", 1, "1582-10-15T00:00:00"],
  ["days since 2000-01-01", "noleap", 365 + 59.5, "2001-03-01T12:00:00"],
  ["days since 2000-01-01", "360_day", 390, "2001-02-01T00:00:00"],
])("%s in the calendar '%s'", (units, calendar, value, date) => {
  expect(clockFor(units, calendar)(value)).toBe(Date.parse(`${date}Z`) / 1000);
});

test("a date that does not exist, and units of no fixed length, give no time", () => {
  expect([clockFor("days since 2000-01-01", "360_day")(59), clockFor("months since 2000-01-01", "")]).toEqual(
    [Number.NaN, undefined],
  );
});

test("files in a tree are found by their valid time", async ({ onTestFinished }) => {
  const path = scratch(onTestFinished);
  const names = [
    "20240702/235900.mdv",
    "2024/20240703/20240703_060000.mdv.gz",
    "20240702/g_120000/f_00086400.mdv",
    "20240703/20240703_g_090000_f_00010800.mdv",
    "20240704/000000.mdv",
  ];
  for (const name of [...names, "20240703/256000.mdv", "20240703/notes.txt", "other/20240703/010000.mdv"]) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), "");
  }
  const found = async (options) => (await findMdv(path(), options)).map((entry) => entry.path);
  expect(await found()).toEqual(names.map((name) => path(name)));
  expect(await found({ from: new Date("2024-07-03T06:00Z"), to: new Date("2024-07-03T12:00Z") })).toEqual(
    names.slice(1, 4).map((name) => path(name)),
  );
  expect(await findMdv(path(), { nearest: new Date("2024-07-03T13:00Z") })).toEqual([
    {
      path: path(names[3]),
      time: new Date("2024-07-03T12:00Z"),
      generated: new Date("2024-07-03T09:00Z"),
      lead: 10800,
    },
  ]);
  await expect(findMdv(path("absent"))).rejects.toThrow("cannot list");
  await expect(findMdv(path(), { from: "2024" })).rejects.toThrow("from must be a valid Date");
});
