// Writing keyword records, in the fixed format wherever the value fits it.
import {
  type Attribute,
  decodeLatin1,
  encodeUtf8,
  exactly,
  isInteger,
  isNumeric,
  numericAttribute,
  scalarsOf,
} from "@sciconv/model/internal";
import { CARD_BYTES, integer, isPrintable, trimBlanks } from "./card.ts";

export const COMMENTARY_WIDTH = 72;
const VALUE_END = 30;
/** In the fixed format, the index of the slash that starts a comment. */
const SLASH_COLUMN = 31;

export interface Style {
  readonly comment?: string;
  /** The index of the comment's slash, where it is not the usual one. */
  readonly slash?: number;
}

export function isStandardKeyword(name: string): boolean {
  return /^[A-Z0-9_-]{1,8}$/.test(name);
}

/** The attribute as a card would give it back, or undefined if no card can hold it exactly. */
export function asCardValue(attribute: Attribute): Attribute | undefined {
  const { type, value } = attribute;
  if (value === null || typeof value === "boolean") return attribute;
  if (typeof value === "string")
    return isPrintable(value) && value === trimBlanks(value) ? attribute : undefined;
  if (type.kind === "complex" && ArrayBuffer.isView(value)) {
    const parts = Float64Array.from(value as Float64Array);
    const fits = parts.length === 2 && parts.every(Number.isFinite);
    return fits ? { type: { kind: "complex", part: "float64" }, value: parts } : undefined;
  }
  const scalars = scalarsOf(attribute);
  if (scalars.length !== 1 || !Number.isFinite(Number(scalars[0]))) return undefined;
  return isInteger(type.kind) ? integer(scalars[0]) : numericAttribute("float64", scalars);
}

/** Whether two card values are equal, counting 5 and 5.0 as such. */
export function sameValue(a: Attribute, b: Attribute): boolean {
  if (ArrayBuffer.isView(a.value) && ArrayBuffer.isView(b.value)) {
    const other = b.value;
    return a.value.length === other.length && a.value.every((part, index) => Object.is(part, other[index]));
  }
  if (!isNumeric(a.type.kind) || !isNumeric(b.type.kind)) return a.value === b.value;
  const [x, y] = [scalarsOf(a)[0], scalarsOf(b)[0]];
  return Object.is(exactly("float64", x) ?? x, exactly("float64", y) ?? y);
}

/** The fewest digits that read back exactly. */
export function formatReal(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  const plain = String(value);
  const [digits, exponent] = (plain.length > 20 ? value.toExponential() : plain).split("e");
  return `${digits.includes(".") ? digits : `${digits}.0`}${exponent ? `E${exponent}` : ""}`;
}

function formatToken({ type, value }: Attribute): string {
  if (value === null) return "";
  if (typeof value === "boolean") return value ? "T" : "F";
  if (ArrayBuffer.isView(value)) return `(${formatReal(Number(value[0]))}, ${formatReal(Number(value[1]))})`;
  return isInteger(type.kind) ? String(value) : formatReal(Number(value));
}

function raw(text: string): string {
  return isPrintable(text) ? text : decodeLatin1(encodeUtf8(text));
}

function withComment(head: string, { comment = "", slash }: Style): string {
  if (!comment && slash === undefined) return head.padEnd(CARD_BYTES);
  const text = comment.replace(/[^ -~]/g, "?");
  const usual = Math.max(SLASH_COLUMN, head.length + 1);
  const line = `${head.padEnd(slash !== undefined && slash >= head.length ? slash : usual)}/ ${text}`;
  return (line.trimEnd().length > CARD_BYTES ? `${head} / ${text}` : line)
    .slice(0, CARD_BYTES)
    .padEnd(CARD_BYTES);
}

function renderString(prefix: string, text: string, style: Style): string | undefined {
  const escaped = raw(text).replaceAll("'", "''");
  const room = CARD_BYTES - prefix.length - 2;
  if (escaped.length <= room) {
    return withComment(`${prefix}'${escaped.padEnd(escaped ? Math.min(8, room) : 0)}'`, style);
  }
  if (room < 1) return undefined;
  let image = "";
  let lead = prefix;
  for (let at = 0; ; lead = "CONTINUE  ") {
    const space = CARD_BYTES - lead.length - 2;
    // Readers strip a final ampersand from a continued string, so an empty piece follows one.
    const last = escaped.length - at <= space && (at === escaped.length || !escaped.endsWith("&"));
    if (last) return image + withComment(`${lead}'${escaped.slice(at)}'`, style);
    let piece = escaped.slice(at, at + space - 1);
    if ((piece.split("'").length - 1) % 2) piece = piece.slice(0, -1);
    image += `${lead}'${piece}&'`.padEnd(CARD_BYTES);
    at += piece.length;
  }
}

/** One card, or several for a long string; undefined if a long keyword leaves the value no room. */
export function renderCard(keyword: string, value: Attribute, style: Style): string | undefined {
  const standard = isStandardKeyword(keyword);
  const prefix = standard ? `${keyword.padEnd(8)}= ` : `HIERARCH ${raw(keyword)} = `;
  if (typeof value.value === "string") return renderString(prefix, value.value, style);
  const token = formatToken(value);
  const head = prefix + (standard ? token.padStart(VALUE_END - prefix.length) : token);
  if (head.length <= CARD_BYTES) return withComment(head, style);
  const tight = `HIERARCH ${raw(keyword)}=${token}`;
  return !standard && tight.length <= CARD_BYTES ? tight.padEnd(CARD_BYTES) : undefined;
}

export function renderCommentary(keyword: string, line: string): string | undefined {
  const text = raw(line);
  return text.length <= COMMENTARY_WIDTH ? (keyword.padEnd(8) + text).padEnd(CARD_BYTES) : undefined;
}
