// Reading keyword records (FITS 4.0, sections 4.1 and 4.2). Images are held one character per byte.
import {
  type Attribute,
  decodeText,
  encodeLatin1,
  exactly,
  numericAttribute,
  textAttribute,
} from "@sciconv/model/internal";

export const CARD_BYTES = 80;

export interface Card {
  /** For a HIERARCH card, the name after that word. */
  readonly keyword: string;
  /** `commentary` has no value: its text stands in for one. */
  readonly form: "value" | "hierarch" | "commentary";
  readonly attribute: Attribute;
  readonly comment: string;
  /** The card as stored, with any CONTINUE cards. */
  readonly image: string;
  /** The value does not follow the standard. It is given as text. */
  readonly malformed?: boolean;
}

/** `end` is where a string's last card ends. */
type Field = Pick<Card, "attribute" | "comment" | "malformed"> & { readonly end?: number };

const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[EDed][+-]?\d+)?/.source;
const REAL = new RegExp(`^${NUMBER}$`);
const COMPLEX = new RegExp(`^\\( *(${NUMBER}) *, *(${NUMBER}) *\\)$`);
const STRING = /^ *'((?:[^']|'')*)'(?!') *(\/?)(.*)$/s;
const CONTINUATION = /^CONTINUE +'/;

const UNDEFINED_VALUE: Attribute = { type: { kind: "text" }, value: null };

export function logical(value: boolean): Attribute {
  return { type: { kind: "boolean" }, value };
}

/** An integer in the narrowest of the types that cards are read as. */
export function integer(value: number | bigint): Attribute {
  const kind = (["int32", "int64", "uint64"] as const).find(
    (candidate) => exactly(candidate, value) !== undefined,
  );
  return numericAttribute(kind ?? "float64", [value]);
}

export function isPrintable(text: string): boolean {
  return !/[^ -~]/.test(text);
}

export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text[end - 1] === " ") end--;
  return text.slice(0, end);
}

function decode(raw: string): string {
  return isPrintable(raw) ? raw : decodeText(encodeLatin1(raw));
}

function real(text: string): number {
  return Number(text.replace(/d/i, "e"));
}

function parseToken(token: string): Attribute | undefined {
  if (token === "") return UNDEFINED_VALUE;
  if (token === "T" || token === "F") return logical(token === "T");
  if (/^[+-]?\d+$/.test(token)) {
    const attribute = integer(BigInt(token));
    // Beyond 64 bits only its digits can keep an integer exact.
    return BigInt(attribute.value as number) === BigInt(token) ? attribute : textAttribute(token);
  }
  if (REAL.test(token))
    return Number.isFinite(real(token)) ? numericAttribute("float64", [real(token)]) : undefined;
  const parts = COMPLEX.exec(token)?.slice(1).map(real);
  if (!parts?.every(Number.isFinite)) return undefined;
  return { type: { kind: "complex", part: "float64" }, value: Float64Array.from(parts) };
}

function parsePlain(field: string): Field {
  const slash = /^ *'/.test(field) ? -1 : field.indexOf("/");
  const token = (slash < 0 ? field : field.slice(0, slash)).trim();
  const comment = slash < 0 ? "" : decode(field.slice(slash + 1).trim());
  const attribute = parseToken(token);
  return attribute
    ? { attribute, comment }
    : { attribute: textAttribute(decode(token)), comment, malformed: true };
}

function record(text: string, at: number): string {
  return text.slice(at, at + CARD_BYTES).replaceAll("\0", " ");
}

/** A string that starts with `first` and may go on in the records from `next` on. */
function parseString(first: RegExpExecArray, text: string, next: number): Field {
  const pieces: string[] = [];
  const comments: string[] = [];
  let malformed = false;
  let end = next;
  for (let match: RegExpExecArray | null = first; match; ) {
    const [, quoted, slash, rest]: string[] = match;
    const piece: string = trimBlanks(quoted.replaceAll("''", "'"));
    if (rest.trim()) comments.push(rest.trim());
    malformed ||= !slash && rest.trim() !== "";
    const following: string = piece.endsWith("&") ? record(text, end) : "";
    match = CONTINUATION.test(following) ? STRING.exec(following.slice(8)) : null;
    pieces.push(match ? piece.slice(0, -1) : piece);
    if (match) end += CARD_BYTES;
  }
  return {
    attribute: textAttribute(decode(trimBlanks(pieces.join("")))),
    comment: decode(comments.join(" ")),
    malformed,
    end,
  };
}

/** The card that starts at `at`. Its image says how much of `text` it took. */
export function parseCard(text: string, at = 0): Card {
  const line = record(text, at);
  const name = line.slice(0, 8).trim();
  const equals = name === "HIERARCH" ? line.indexOf("=") : 8;
  const longName = line.slice(8, Math.max(8, equals)).trim();
  const image = text.slice(at, at + CARD_BYTES);
  if (["", "COMMENT", "HISTORY", "CONTINUE"].includes(name) || line[equals] !== "=") {
    // Lines of commentary are joined with newlines, so one of their own would split them.
    const attribute = textAttribute(trimBlanks(decode(line.slice(8)).replaceAll("\n", " ")));
    return { keyword: decode(name), form: "commentary", attribute, comment: "", image };
  }
  const field = line.slice(equals + 1);
  const quoted = STRING.exec(field);
  const { attribute, comment, malformed, end }: Field = quoted
    ? parseString(quoted, text, at + CARD_BYTES)
    : parsePlain(field);
  const form = longName ? "hierarch" : "value";
  return {
    keyword: decode(longName || name),
    form,
    attribute,
    comment,
    image: end ? text.slice(at, end) : image,
    malformed,
  };
}

export function withKeyword(image: string, keyword: string): string {
  return keyword.padEnd(8) + image.slice(8);
}

/** How many blank cards end a header: room set aside for new ones. */
export function countSpare(images: readonly string[]): number {
  return images.length - 1 - images.findLastIndex((image) => image.trim() !== "");
}
