// An attribute of a compound, ragged or opaque type travels as its JSON text, and its type as a note.
import {
  type Attribute,
  arrayOf,
  type DataType,
  elementsOf,
  INTEGER_KINDS,
  isInteger,
  type Member,
  NUMERIC_KINDS,
  offsetsOf,
  type Scalar,
  type Values,
  valuesToJson,
  wordKind,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { size } from "../pass.ts";
import { storedLabels, storeLabels } from "../types/flags.ts";

/** As many as the HDF5 reader allows. It keeps damaged residue from exhausting the stack. */
const MAX_DEPTH = 32;
const MAX_WIDTH = 1 << 16;

/** A type, outermost part first, each followed by the parts inside it. */
export const storedType = z.array(
  z.union([
    z.object({ kind: z.enum([...NUMERIC_KINDS, "boolean", "bit", "char", "ragged"]) }),
    z.object({ kind: z.literal("complex"), part: z.enum(["float32", "float64"]) }),
    z.object({
      kind: z.literal("text"),
      width: z.optional(size.check(z.lte(MAX_WIDTH))),
      padding: z.optional(z.literal("blank")),
    }),
    z.object({ kind: z.literal("opaque"), size }),
    z.object({ kind: z.literal("enum"), base: z.enum(INTEGER_KINDS), labels: storedLabels }),
    z.object({
      kind: z.literal("compound"),
      members: z.array(z.tuple([z.string(), z.optional(z.array(size))])),
    }),
  ]),
);

type StoredType = z.infer<typeof storedType>;

export function storeType(type: DataType): StoredType {
  if (type.kind === "ragged") return [{ kind: type.kind }, ...storeType(type.element)];
  if (type.kind === "enum") return [{ ...type, labels: storeLabels(type.labels) }];
  if (type.kind !== "compound") return [type];
  const members = type.members.map(({ name, shape }): [string, number[]?] =>
    shape?.length ? [name, [...shape]] : [name],
  );
  return [{ kind: type.kind, members }, ...type.members.flatMap((member) => storeType(member.type))];
}

function misfit(): never {
  throw new RangeError("the text does not have the form of its type");
}

function recallType(parts: Iterator<StoredType[number]>, depth: number): DataType {
  const part: StoredType[number] = (depth <= MAX_DEPTH && parts.next().value) || misfit();
  if (part.kind === "ragged") return { kind: part.kind, element: recallType(parts, depth + 1) };
  if (part.kind === "enum")
    return { ...part, labels: new Map(part.labels.map(([label, value]) => [label, BigInt(value)])) };
  if (part.kind !== "compound") return part as DataType;
  const member = ([name, shape]: (typeof part.members)[number]): Member => ({
    name,
    type: recallType(parts, depth + 1),
    ...(shape && { shape }),
  });
  return { kind: part.kind, members: part.members.map(member) };
}

function listOf(item: unknown, length?: number): unknown[] {
  return Array.isArray(item) && item.length === (length ?? item.length) ? item : misfit();
}

function flat(items: unknown[], shape: readonly number[]): unknown[] {
  if (shape.includes(0)) return [];
  return shape.reduce((outer, length) => outer.flatMap((item) => listOf(item, length)), items);
}

function numberIn(type: DataType, item: unknown): Scalar {
  if (type.kind === "boolean") return item === null ? -1 : Number(item);
  if (typeof item !== "string") return misfit();
  if (type.kind === "char") return item.charCodeAt(0) || 0;
  return isInteger(wordKind(type)) ? BigInt(item) : Number(item);
}

function valuesIn(type: DataType, items: unknown[]): Values {
  if (type.kind === "text") return items.map(String);
  if (type.kind === "ragged") {
    const lists = items.map((item) => listOf(item));
    return {
      offsets: offsetsOf(lists.map(({ length }) => length)),
      values: valuesIn(type.element, lists.flat()),
    };
  }
  if (type.kind === "compound") {
    const column = (name: string): unknown[] => items.map((item) => (item as Record<string, unknown>)[name]);
    return {
      members: new Map(
        type.members.map((it) => [it.name, valuesIn(it.type, flat(column(it.name), it.shape ?? []))]),
      ),
    };
  }
  const words = type.kind === "complex" ? [2] : type.kind === "opaque" ? [type.size] : [];
  return arrayOf(
    wordKind(type),
    flat(items, words).map((item) => numberIn(type, item)),
  );
}

const TOKENS = /"(?:[^"\\]|\\.)*"|(-?\d[\d.eE+-]*)/g;

/** Numbers are parsed as strings, which keeps every digit. */
function parsed(text: string): unknown {
  return JSON.parse(text.replace(TOKENS, (token, number?: string) => (number ? `"${number}"` : token)));
}

/** Undefined unless the text still spells values of that type: after an edit that does not, it stays text. */
export function fromJson(text: string, stored: StoredType, shape?: readonly number[]): Attribute | undefined {
  // One element stands bare, and several in a list.
  for (const nesting of shape ? [shape, []] : [[], undefined]) {
    try {
      const [type, json] = [recallType(stored.values(), 0), parsed(text)];
      const axes = nesting ?? [listOf(json).length];
      const values = valuesIn(type, flat([json], axes));
      const value = valuesToJson(type, values, axes);
      // It throws for strings that are too long.
      elementsOf(type, values);
      if (JSON.stringify(parsed(value)) === JSON.stringify(json))
        return { type, value, values, ...(shape && { shape }) };
    } catch {
      // Whatever the mismatch, this nesting is not the one.
    }
  }
  return undefined;
}
