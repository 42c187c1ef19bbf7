// DataMap records put together byte by byte, without the code under test.
import { readFileSync } from "node:fs";
import { sample } from "./tools.ts";

export const radarFile = (name) => readFileSync(sample(`datamap/${name}`));

export const TYPES = {
  int8: [1, Int8Array],
  int16: [2, Int16Array],
  int32: [3, Int32Array],
  float32: [4, Float32Array],
  float64: [8, Float64Array],
  string: [9],
  int64: [10, BigInt64Array],
  uint8: [16, Uint8Array],
  uint16: [17, Uint16Array],
  uint32: [18, Uint32Array],
  uint64: [19, BigUint64Array],
  record: [255],
};

export const le32 = (...values) => Buffer.from(Int32Array.of(...values).buffer);

/** Names and strings are Latin-1, so that a test can spell any byte. Nested records are bytes, or null. */
function valuesOf(type, values) {
  if (type === "string") return Buffer.from(values.map((text) => `${text}\0`).join(""), "latin1");
  if (type === "record") return Buffer.concat(values.flatMap((it) => (it ? [le32(it.length), it] : le32(0))));
  return Buffer.from(TYPES[type][1].from(values).buffer);
}

const head = (name, type) => Buffer.concat([Buffer.from(name, "latin1"), Buffer.of(0, TYPES[type][0])]);

/** Scalars are [name, type, value], and arrays [name, type, values, shape in C order]. */
export function record(scalars, arrays = []) {
  const body = Buffer.concat([
    ...scalars.flatMap(([name, type, value]) => [head(name, type), valuesOf(type, [value])]),
    ...arrays.flatMap(([name, type, values, shape = [values.length]]) => [
      head(name, type),
      le32(shape.length, ...shape.toReversed()),
      valuesOf(type, values),
    ]),
  ]);
  return Buffer.concat([le32(0x10001, 16 + body.length, scalars.length, arrays.length), body]);
}

/** A fitacf record with these echoes. */
export const fitacf = (slist, arrays = [], { nrang = 4, second = 0 } = {}) =>
  record(
    [
      ...[2020, 1, 2, 3, 4, second].map((value, at) => [
        `time.${["yr", "mo", "dy", "hr", "mt", "sc"][at]}`,
        "int16",
        value,
      ]),
      ["nrang", "int16", nrang],
      ["fitacf.revision.major", "int32", 3],
    ],
    [["slist", "int16", slist], ...arrays],
  );

export const framed = (bytes) => Buffer.concat([Buffer.of(0x49, 0x08, 0x1e, 0), le32(bytes.length), bytes]);

export function splitRecords(file) {
  const records = [];
  for (let at = 0; at < file.length; at += records.at(-1).length)
    records.push(file.subarray(at, at + file.readInt32LE(at + 4)));
  return records;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
