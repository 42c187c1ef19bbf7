// A card as the standard reads it, which is stricter than the reader (FITS 4.0, sections 4.1 and 4.2).
import { textOf } from "@sciconv/model/internal";
import { CARD_BYTES, type Card, parseCard, trimBlanks } from "../../header/card.ts";

/** `undefined` is an empty value field; `none` is a record without one. */
export type ValueType =
  "string" | "logical" | "integer" | "real" | "complex" | "undefined" | "malformed" | "none";

export interface Entry {
  /** Bytes 1 to 8, without the blanks after the name. */
  readonly keyword: string;
  /** The record's number in the header, from 1. */
  readonly card: number;
  readonly offset: number;
  /** With any CONTINUE records. */
  readonly image: string;
  readonly type: ValueType;
  /** The value as written, unless it is a string. */
  readonly token: string;
  readonly text?: string;
  readonly number?: number;
}

const REAL = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[ED][+-]?\d+)?/.source;

const TOKENS: readonly (readonly [ValueType, RegExp])[] = [
  ["undefined", /^$/],
  ["logical", /^[TF]$/],
  ["integer", /^[+-]?\d+$/],
  ["real", new RegExp(`^${REAL}$`)],
  ["complex", new RegExp(`^\\( *${REAL} *, *${REAL} *\\)$`)],
];

export function typeOfToken(token: string): ValueType {
  return TOKENS.find(([, pattern]) => pattern.test(token))?.[0] ?? "malformed";
}

export function entryOf(parsed: Card, card: number, offset: number): Entry {
  const { image } = parsed;
  const head = { keyword: trimBlanks(image.slice(0, 8)), card, offset, image, token: "" };
  if (parsed.form !== "value" || !image.startsWith("= ", 8)) return { ...head, type: "none" };
  const field = image.slice(10, CARD_BYTES);
  if (/^ *'/.test(field)) {
    // A flawed CONTINUE record counts as commentary, so only the first record can spoil a string.
    const malformed = parsed.malformed && parseCard(image.slice(0, CARD_BYTES)).malformed;
    return malformed
      ? { ...head, type: "malformed" }
      : { ...head, type: "string", text: textOf(parsed.attribute) };
  }
  const token = field.split("/")[0].trim();
  const type = typeOfToken(token);
  const number = type === "integer" || type === "real" ? Number(token.replace("D", "E")) : undefined;
  return { ...head, type, token, number };
}

export function isContinued({ image }: Entry): boolean {
  return image.length > CARD_BYTES;
}
