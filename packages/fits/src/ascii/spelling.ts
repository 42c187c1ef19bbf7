// Writes a number the way its column wrote others. A sample cell stands for the style: its digits, its kind
// of exponent, its alignment. Every result is read back before it is used, so a style can never change a value.
import { lastAtMost } from "@sciconv/model/internal";
import { formatReal } from "../header/render.ts";
import { type FieldValue, type NumberField, parseField, REAL_PARTS } from "./field.ts";

/** From this row on, cells look like this one. */
type StyleChange = readonly [row: number, sample: string];

const MAX_DIGITS = 100;

function withExponent(
  size: number,
  whole: string,
  point: string,
  fraction: number,
  implied: number,
): [string, number] {
  // 0.123E+02 and .123E+02 keep all their digits after the point.
  const before = point && /^0?$/.test(whole) ? 0 : whole.length;
  const [digits, power] = size
    .toExponential(Math.min(MAX_DIGITS, Math.max(1, before + fraction) - 1))
    .split("e");
  const all = digits.replace(".", "");
  const exponent = size === 0 ? 0 : Number(power) + 1 - before + implied;
  return [`${before ? all.slice(0, before) : whole}${point}${all.slice(before)}`, exponent];
}

function digitsLike(
  value: number | bigint,
  parts: readonly (string | undefined)[],
  field: NumberField,
): string {
  const [, , whole = "", point = "", fraction = "", letter, exponentSign = "", exponent = ""] = parts;
  const size = typeof value === "bigint" ? (value < 0 ? -value : value) : Math.abs(value);
  const zeroPadded = (digits: string): string =>
    /^0\d/.test(whole) ? digits.padStart(whole.length, "0") : digits;
  if (field.code === "I") return zeroPadded(String(size));
  const implied = point ? 0 : field.decimals;
  if (letter !== undefined) {
    const [mantissa, power] = withExponent(Number(size), whole, point, fraction.length, implied);
    const sign = power < 0 ? "-" : exponentSign && "+";
    return `${mantissa}${letter}${sign || (letter ? "" : "+")}${String(Math.abs(power)).padStart(exponent.startsWith("0") ? exponent.length : 1, "0")}`;
  }
  const [before, after = ""] = Number(size)
    .toFixed(Math.min(MAX_DIGITS, fraction.length + implied))
    .split(".");
  if (!point) return zeroPadded((before + after).replace(/^0+(?=\d)/, ""));
  return `${whole === "" && before === "0" ? "" : zeroPadded(before)}.${after}`;
}

function inStyleOf(sample: string, value: number | bigint, field: NumberField): string {
  const parts = REAL_PARTS.exec(sample.trim()) ?? [];
  const sign = value < 0 || Object.is(value, -0) ? "-" : parts[1] === "+" ? "+" : "";
  const text = sign + digitsLike(value, parts, field);
  const trailing = sample.length - sample.trimEnd().length;
  const leftAligned = trailing > 0 && sample[0] !== " ";
  return leftAligned ? text.padEnd(field.width) : (text + " ".repeat(trailing)).padStart(field.width);
}

function reads(text: string | undefined, value: FieldValue, field: NumberField): boolean {
  return text !== undefined && Object.is(parseField(text, field), value);
}

/** The cell in the style of `sample`, or undefined if that cannot say this value. */
export function spellLike(
  sample: string | undefined,
  value: FieldValue,
  field: NumberField,
): string | undefined {
  if (sample?.length !== field.width) return undefined;
  const text = value === null ? undefined : inStyleOf(sample, value, field);
  const fitting = text?.length === field.width ? text : undefined;
  // The sample itself comes first: it may be blank, or have more digits than a double.
  return reads(sample, value, field) ? sample : reads(fitting, value, field) ? fitting : undefined;
}

/** The shortest text for a value, whatever the width; undefined if there is none. */
export function spellPlainly(value: FieldValue, field: NumberField): string | undefined {
  if (value === null) return field.marker;
  if (!Number.isFinite(Number(value))) return undefined;
  const text = field.code === "I" ? String(value) : formatReal(Number(value));
  // A leading zero keeps a number from being taken for a marker such as -999.
  return reads(text, value, field) ? text : text.replace(/\d/, "0$&");
}

/** Zeros and undefined cells often look unlike the numbers around them, so each kind has styles of its own. */
export function laneOf(value: FieldValue | undefined): number {
  return value === null ? 2 : value === 0 ? 1 : 0;
}

/** The sample in force at each row, for each of the three kinds of cell. */
export class Styles {
  readonly #lanes = [0, 1, 2].map(() => ({ rows: [] as number[], samples: [] as string[] }));

  constructor(changes: readonly StyleChange[], lane: (sample: string) => number) {
    for (const [row, sample] of changes) {
      this.#lanes[lane(sample)].rows.push(row);
      this.#lanes[lane(sample)].samples.push(sample);
    }
  }

  at(row: number, lane: number): string | undefined {
    const { rows, samples } = this.#lanes[lane];
    return samples[lastAtMost(rows, row)];
  }
}
