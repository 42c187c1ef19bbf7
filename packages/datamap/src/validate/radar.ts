// Whether a SuperDARN record's fields agree with each other. No field is demanded.
import { clockOf, microsecondsOf } from "../radar/clock.ts";
import { BY_GATE, GATE_LIST, hasGates, isPerEcho, kindOf } from "../radar/kinds.ts";
import type { DatamapRecord } from "../records/record.ts";
import type { Remark } from "./portability.ts";

type Fault = readonly [variable: string, message: string];

function scalar({ scalars }: DatamapRecord, name: string): number | undefined {
  const value = scalars.get(name)?.value;
  return typeof value === "number" || typeof value === "bigint" ? Number(value) : undefined;
}

function numbers({ arrays }: DatamapRecord, name: string): number[] {
  const values = arrays.get(name)?.values;
  return ArrayBuffer.isView(values) ? Array.from<number | bigint, number>(values, Number) : [];
}

function* checkLengths(
  { arrays }: DatamapRecord,
  applies: (name: string) => boolean,
  expected: number | undefined,
  why: string,
): Generator<Fault> {
  for (const [name, { shape }] of arrays) {
    if (expected !== undefined && shape[0] !== expected && applies(name))
      yield [name, `it has ${shape[0]} entries, but ${why} ${expected}`];
  }
}

function* checkGates(record: DatamapRecord): Generator<Fault> {
  const gates = numbers(record, GATE_LIST);
  const count = scalar(record, "nrang");
  const outside = gates.find((gate) => gate < 0 || gate >= (count ?? Number.POSITIVE_INFINITY));
  if (outside !== undefined) yield [GATE_LIST, `it lists gate ${outside}, which the radar does not have`];
  if (new Set(gates).size < gates.length) yield [GATE_LIST, "it lists a gate twice"];
  else if (gates.some((gate, index) => gate < gates[index - 1]))
    yield [GATE_LIST, "its gates are not in order"];
  yield* checkLengths(record, isPerEcho, gates.length, `${GATE_LIST} has`);
  yield* checkLengths(record, (name) => name === BY_GATE, count, "nrang is");
}

function* checkSequences(record: DatamapRecord): Generator<Fault> {
  const sizes = numbers(record, "tsze");
  const samples = record.arrays.get("data")?.values.length ?? 0;
  const outside = numbers(record, "toff").findIndex(
    (first, index) => first < 0 || first + sizes[index] > samples,
  );
  if (outside >= 0) yield ["toff", `sequence ${outside} does not lie within the ${samples} elements of data`];
  yield* checkLengths(
    record,
    (name) => name === "toff" || name === "tsze",
    scalar(record, "seqnum"),
    "seqnum is",
  );
}

function* checkVectors(record: DatamapRecord): Generator<Fault> {
  if (!record.arrays.has("nvec")) return;
  const total = numbers(record, "nvec").reduce((sum, count) => sum + count, 0);
  yield* checkLengths(record, (name) => name.startsWith("vector."), total, "nvec adds up to");
}

export function checkRadar(record: DatamapRecord): Remark[] {
  const kind = kindOf(
    (name) => record.scalars.has(name),
    (name) => record.arrays.has(name),
  );
  if (!kind) return [];
  const faults = [
    ...(hasGates(kind) ? checkGates : kind === "iqdat" ? checkSequences : checkVectors)(record),
  ];
  const fields = clockOf((name) => scalar(record, name) !== undefined)?.fields;
  const parts = fields?.map((name) => scalar(record, name) ?? 0);
  if (fields && parts && Number.isNaN(microsecondsOf(parts)))
    faults.push([fields[0], `the time fields (${parts.join(", ")}) do not make a time`]);
  return faults.map(([variable, message]) => ({
    severity: "warning",
    clause: `SuperDARN ${kind} records`,
    variable,
    message,
  }));
}
