// TFORMn and TDIMn (FITS 4.0, section 7.3.1 and table 18).

import { type DataType, itemSize, typeName } from "@sciconv/model/internal";
import { isSubstringRule } from "../conventions/substrings.ts";
import { storedKind } from "../packing.ts";

const TYPE_OF_CODE: ReadonlyMap<string, DataType> = new Map<string, DataType>([
  ["L", { kind: "boolean" }],
  ["X", { kind: "bit" }],
  ["B", { kind: "uint8" }],
  ["I", { kind: "int16" }],
  ["J", { kind: "int32" }],
  ["K", { kind: "int64" }],
  ["A", { kind: "char" }],
  ["E", { kind: "float32" }],
  ["D", { kind: "float64" }],
  ["C", { kind: "complex", part: "float32" }],
  ["M", { kind: "complex", part: "float64" }],
]);

export interface ColumnFormat {
  readonly repeat: number;
  /** The type of the items, in the row or in the heap. */
  readonly code: string;
  /** For a variable-length column: the kind of descriptor, and the stated longest list. */
  readonly descriptor?: "P" | "Q";
  readonly longest?: number;
  /** The rule of the substring convention: `8`, or `8/032` with a delimiter. */
  readonly substrings?: string;
}

export function parseFormat(text: string): ColumnFormat | undefined {
  const [, digits, descriptor, code, rest] =
    /^(\d*)([PQ]?)([A-Z])(.*)$/.exec(text.trim().toUpperCase()) ?? [];
  const repeat = Number(digits || 1);
  if (!TYPE_OF_CODE.has(code) || !Number.isSafeInteger(repeat)) return undefined;
  const rule = code === "A" ? /^(?:\(\d+\))?(?::SSTR)?(.*)$/.exec(rest)?.[1] : undefined;
  const substrings = isSubstringRule(rule) ? rule : undefined;
  if (descriptor !== "P" && descriptor !== "Q") return { repeat, code, substrings };
  const longest = /^\((\d+)\)/.exec(rest)?.[1];
  return repeat > 1
    ? undefined
    : { repeat, code, descriptor, substrings, longest: longest ? Number(longest) : undefined };
}

export function formatText({ repeat, code, descriptor, longest, substrings }: ColumnFormat): string {
  const plain = descriptor ? `${repeat}${descriptor}${code}(${longest})` : `${repeat}${code}`;
  return substrings ? `${plain}:SSTR${substrings}` : plain;
}

export function typeOfCode(code: string): DataType {
  return TYPE_OF_CODE.get(code) ?? { kind: "uint8" };
}

export function codeOfType(type: DataType): string | undefined {
  const stored = storedKind(typeName(type));
  return [...TYPE_OF_CODE].find(([, candidate]) => typeName(candidate) === stored)?.[0];
}

/** Bytes that `count` items take. Bits are packed, and start afresh in each cell. */
export function bytesOfItems(code: string, count: number): number {
  return code === "X" ? Math.ceil(count / 8) : count * (itemSize(typeOfCode(code)) ?? 0);
}

export function bytesInRow({ repeat, code, descriptor }: ColumnFormat): number {
  return descriptor ? repeat * (descriptor === "P" ? 8 : 16) : bytesOfItems(code, repeat);
}

/** The sizes in a TDIMn value, in C order. */
export function parseDimensions(text: string): number[] | undefined {
  if (!/^ *\( *\d+( *, *\d+)* *\)$/.test(text)) return undefined;
  return text.match(/\d+/g)?.map(Number).reverse();
}

export function dimensionsText(shape: readonly number[]): string {
  return `(${shape.toReversed().join(",")})`;
}
