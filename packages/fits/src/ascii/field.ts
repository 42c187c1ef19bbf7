// One field of an ASCII table, read as Fortran would (FITS 4.0, section 7.2.5).
import { exactly, type Scalar } from "@sciconv/model/internal";

export interface FieldFormat {
  readonly code: "A" | "I" | "F" | "E" | "D";
  readonly width: number;
  /** Digits after the point that a real without one has. */
  readonly decimals: number;
}

/** A numeric field, and the text that marks it as undefined. */
export interface NumberField extends FieldFormat {
  readonly marker: string | undefined;
}

/** Null is undefined. Integers are bigints only beyond 2^53. */
export type FieldValue = Scalar | null;

export function parseFieldFormat(text: string): FieldFormat | undefined {
  const [, code, width, decimals] =
    /^([AIFED]) *(\d{1,9})(?:\.(\d{1,9}))?(?:E\d+)?$/.exec(text.trim().toUpperCase()) ?? [];
  return code
    ? { code: code as FieldFormat["code"], width: Number(width), decimals: Number(decimals ?? 0) }
    : undefined;
}

export function fieldFormatText({ code, width, decimals }: FieldFormat): string {
  return "AI".includes(code) ? `${code}${width}` : `${code}${width}.${decimals}`;
}

/** Sign, whole digits, point, fraction, and the exponent's letter, sign and digits. */
export const REAL_PARTS = /^([+-]?)(\d*)(\.?)(\d*)(?:([EDed]|(?=[+-]))([+-]?)(\d+))?$/;
/** The standard has no such words, but some writers do. */
export const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;

/** Undefined if the text is no value of this field. */
export function parseField(text: string, { code, decimals, marker }: NumberField): FieldValue | undefined {
  const trimmed = text.replaceAll("\0", " ").trim();
  if (trimmed === marker) return null;
  if (trimmed === "") return 0;
  // Old Fortran put blanks after a sign, and one for the exponent's plus. Among digits they are ambiguous.
  const token = trimmed.includes(" ") ? trimmed.replace(/([+\-EDed]) +/g, "$1") : trimmed;
  if (code === "I") {
    const [, digits] = /^([+-]?\d+)(?:\.0*)?$/.exec(token) ?? [];
    if (digits === undefined) return undefined;
    return Number.isSafeInteger(Number(digits)) ? Number(digits) + 0 : exactly("int64", BigInt(digits));
  }
  const [, sign, whole, point, fraction, , exponentSign = "", exponent = "0"] = REAL_PARTS.exec(token) ?? [];
  if (whole || fraction) {
    const value = Number(
      `${sign}${whole}.${fraction}e${Number(exponentSign + exponent) - (point ? 0 : decimals)}`,
    );
    return Number.isFinite(value) ? value : undefined;
  }
  if (!NOT_FINITE.test(token)) return undefined;
  return /nan/i.test(token) ? null : (token.startsWith("-") ? -1 : 1) * Number.POSITIVE_INFINITY;
}

/** The parts of a row that belong to no field. */
export function gapsBetween(
  fields: readonly { start: number; width: number }[],
  rowBytes: number,
): [start: number, end: number][] {
  const gaps: [number, number][] = [];
  let end = 0;
  for (const { start, width } of [
    ...fields.toSorted((a, b) => a.start - b.start),
    { start: rowBytes, width: 0 },
  ]) {
    if (start > end) gaps.push([end, start]);
    end = Math.max(end, start + width);
  }
  return gaps;
}
