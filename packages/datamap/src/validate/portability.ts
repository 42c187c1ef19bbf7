// What is legal in a record, but trips some of the programs that read DataMap.
import type { Finding } from "@sciconv/model/internal";
import { GATE_LIST } from "../radar/kinds.ts";
import type { DatamapRecord } from "../records/record.ts";

/** A finding about one record. */
export interface Remark extends Pick<Finding, "severity" | "clause" | "message"> {
  readonly variable?: string;
}

const NAMES = "DataMap RFC 0006 section 2.2";
const READERS = "DataMap readers";

function isAscii(value: unknown): boolean {
  return typeof value !== "string" || !/[\u0080-\uffff]/.test(value);
}

function rejected(what: string, variable?: string): Remark {
  return {
    severity: "advice",
    clause: READERS,
    variable,
    message: `the dmap library, which pyDARN uses, rejects ${what}`,
  };
}

function* checkField(variable: string, type: string, values: readonly unknown[]): Generator<Remark> {
  if (/\s/.test(variable))
    yield { severity: "advice", clause: NAMES, variable, message: "a name should hold no white space" };
  if (!isAscii(variable) || !values.every(isAscii))
    yield {
      severity: "warning",
      clause: READERS,
      variable,
      message: "its text is not ASCII, and DataMap names no character set",
    };
  if (type === "record") yield rejected("nested records", variable);
}

export function* checkPortability({ scalars, arrays }: DatamapRecord): Generator<Remark> {
  if (scalars.size === 0 || arrays.size === 0)
    yield rejected(`a record without ${scalars.size ? "arrays" : "scalars"}`);
  for (const [name, { type, value }] of scalars) yield* checkField(name, type, [value]);
  for (const [name, { type, shape, values }] of arrays) {
    yield* checkField(name, type, Array.isArray(values) ? values : []);
    if (type === "string") yield rejected("arrays of strings", name);
    if (shape.includes(0) && name !== GATE_LIST) yield rejected("empty arrays", name);
    if (scalars.has(name))
      yield {
        severity: "warning",
        clause: NAMES,
        variable: name,
        message: "a scalar and an array should not share a name",
      };
  }
}
