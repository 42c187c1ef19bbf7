// Ways to write an attribute's value in a type that a target has, and the way back from each.
import {
  type Attribute,
  attributeBytes,
  attributeFromBytes,
  decodeLatin1,
  decodeUtf8,
  encodeLatin1,
  encodeUtf8,
  exactly,
  formatNumber,
  fromBase64,
  isInteger,
  isNumeric,
  NUMERIC_KINDS,
  type NumericKind,
  numericAttribute,
  type Scalar,
  scalarsOf,
  textAttribute,
  toBase64,
  withoutTrailingNuls,
  wordKind,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { escapeBytes, escapeLines, unescapeBytes, unescapeLines } from "./escapes.ts";

const MAX_NOTED_NULS = 1 << 16;

export const form = z.object({
  /** The original type, if it was not plain text. */
  type: z.optional(z.enum([...NUMERIC_KINDS, "boolean", "complex64", "complex128", "null", "strings"])),
  /** A number is the width that its lines were broken at. */
  escaped: z.optional(z.union([z.literal(true), z.int()])),
  /** NULs that ended the text. */
  nuls: z.optional(z.int().check(z.gte(1), z.lte(MAX_NOTED_NULS))),
  /** The bytes of numbers that include an unusual NaN. */
  bytes: z.optional(z.base64()),
});

export type Form = z.infer<typeof form>;

export interface Encoded {
  readonly attribute: Attribute;
  readonly form: Form;
}

function typeTag({ type, value }: Attribute): Form["type"] {
  if (value === null) return "null";
  if (type.kind === "complex") return type.part === "float32" ? "complex64" : "complex128";
  if (type.kind === "boolean" || isNumeric(type.kind)) return type.kind;
  return Array.isArray(value) ? "strings" : undefined;
}

/** The numbers in a numeric, boolean or complex attribute. */
function numbersIn(attribute: Attribute): Scalar[] {
  const { value } = attribute;
  return typeof value === "boolean"
    ? [Number(value)]
    : scalarsOf({ type: { kind: wordKind(attribute.type) }, value });
}

export function withType(original: Attribute, attribute: Attribute): Encoded {
  return { attribute, form: { type: typeTag(original) } };
}

/** The same numbers in the first of `kinds` that holds them all. */
export function asNumbers(attribute: Attribute, kinds: readonly NumericKind[]): Encoded | undefined {
  const numbers = numbersIn(attribute);
  const kind = kinds.find((candidate) => numbers.every((value) => exactly(candidate, value) !== undefined));
  return kind && withType(attribute, numericAttribute(kind, numbers));
}

/** Numbers with commas between them, strings as a JSON array, and no value as empty text. */
export function asText(attribute: Attribute): Encoded {
  const { value, type, bytes } = attribute;
  if (typeof value === "string") return { attribute, form: {} };
  const numbers = numbersIn(attribute).map((number) => formatNumber(wordKind(type), number));
  const text = textAttribute(Array.isArray(value) ? JSON.stringify(value) : numbers.join(", "));
  return { attribute: text, form: { type: typeTag(attribute), bytes: bytes && toBase64(bytes) } };
}

function splitNuls(attribute: Attribute): [text: Uint8Array, nuls: number] {
  const stored = attributeBytes(attribute);
  const nuls = Math.min(MAX_NOTED_NULS, stored.length - withoutTrailingNuls(stored).length);
  return [stored.subarray(0, stored.length - nuls), nuls];
}

/** Text without the NULs at its end. Undefined if it has some and is not UTF-8, which only escapes can carry. */
export function withoutNuls(attribute: Attribute): Encoded | undefined {
  const [bytes, nuls] = splitNuls(attribute);
  if (nuls === 0) return { attribute, form: {} };
  const text = decodeUtf8(bytes);
  return text === undefined ? undefined : { attribute: textAttribute(text), form: { nuls } };
}

/**
 * Text as printable ASCII that does not end in a blank. With `lineWidth`, line breaks stay,
 * and longer lines are broken with a backslash.
 */
export function asPrintable({ attribute, form: inner }: Encoded, lineWidth?: number): Encoded {
  const [bytes, nuls] = splitNuls(attribute);
  const raw = decodeLatin1(bytes);
  const lines = lineWidth ? raw.split("\n") : [raw];
  const plain = lines.every((line) => !/[^ -~]| $/.test(line) && line.length <= (lineWidth ?? line.length));
  const text = plain ? raw : lineWidth ? escapeLines(raw, lineWidth) : escapeBytes(raw);
  return {
    attribute: textAttribute(text),
    form: { ...inner, escaped: plain ? undefined : (lineWidth ?? true), nuls: nuls || undefined },
  };
}

function parseNumbers(text: string, kind: NumericKind): Scalar[] | undefined {
  const numbers = (text.trim() ? text.split(",") : []).map((item) => {
    const token = item.trim();
    if (isInteger(kind) && /^-?\d+$/.test(token)) return BigInt(token);
    return token === "NaN" || (token !== "" && !Number.isNaN(Number(token))) ? Number(token) : undefined;
  });
  return numbers.every((number) => number !== undefined) ? numbers : undefined;
}

function parseStrings(text: string): string[] | undefined {
  try {
    return z.array(z.string()).parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function restoreNumbers(
  visible: Attribute,
  tag: Exclude<Form["type"], "null" | "strings" | undefined>,
): Attribute | undefined {
  const kind =
    tag === "boolean" ? "int8" : tag === "complex64" ? "float32" : tag === "complex128" ? "float64" : tag;
  const given = typeof visible.value === "string" ? parseNumbers(visible.value, kind) : numbersIn(visible);
  if (!given || visible.value === null || (typeof visible.value === "boolean" && tag !== "boolean"))
    return undefined;
  // A float32 was written with its fewest digits, which as a float64 are not quite the same number.
  const shortest = (value: Scalar): boolean =>
    kind === "float32" && Number(formatNumber(kind, Math.fround(Number(value)))) === value;
  if (!given.every((value) => exactly(kind, value) !== undefined || shortest(value))) {
    return typeof visible.value === "string" ? numericAttribute("float64", given) : undefined;
  }
  const numbers = numericAttribute(kind, given);
  if (tag === "boolean")
    return numbers.value === 0 || numbers.value === 1
      ? { type: { kind: tag }, value: numbers.value === 1 }
      : undefined;
  if (!tag.startsWith("complex")) return numbers;
  return given.length === 2
    ? { type: { kind: "complex", part: kind === "float32" ? kind : "float64" }, value: numbers.value }
    : undefined;
}

/** The original attribute, or the nearest thing to it that shows an edit. */
export function restore(visible: Attribute, { type, escaped, nuls = 0, bytes }: Form): Attribute {
  let current = visible;
  if (typeof visible.value === "string" && (escaped || nuls)) {
    const raw = decodeLatin1(encodeUtf8(visible.value));
    current = attributeFromBytes(
      "text",
      encodeLatin1(
        (escaped === true ? unescapeBytes(raw) : escaped ? unescapeLines(raw, escaped) : raw) +
          "\0".repeat(nuls),
      ),
    );
  }
  if (type === undefined) return current;
  if (type === "null") return current.value === "" ? { type: current.type, value: null } : current;
  if (type === "strings")
    return { type: current.type, value: parseStrings(String(current.value)) ?? current.value };
  const numbers = restoreNumbers(current, type);
  return numbers && bytes ? { ...numbers, bytes: fromBase64(bytes) } : (numbers ?? current);
}
