// The display formats of TDISPn (FITS 4.0, section 7.3.4), which are Fortran's.
import type { Scalar } from "@sciconv/model/internal";

export interface Display {
  readonly code: "A" | "L" | "I" | "B" | "O" | "Z" | "F" | "E" | "EN" | "ES" | "G" | "D";
  readonly width: number;
  /** The `m` or `d` after the point. */
  readonly digits: number | undefined;
  readonly exponentDigits: number;
}

// The counts of digits keep a file from asking for gigabytes of blanks, and within what `toFixed` takes.
const SYNTAX = /^(A|L|I|B|O|Z|F|EN|ES|E|G|D)([1-9]\d{0,2})(?:\.([0-8]?\d))?(?:E([1-9]))?$/;
const RADIX: Readonly<Partial<Record<Display["code"], number>>> = { I: 10, B: 2, O: 8, Z: 16 };

/** Undefined if it is no format of the standard. */
export function parseDisplay(text: string | undefined): Display | undefined {
  const [, code, width, digits, exponentDigits = "2"] = SYNTAX.exec(text?.trim().toUpperCase() ?? "") ?? [];
  if (!code) return undefined;
  return {
    code: code as Display["code"],
    width: Number(width),
    digits: digits === undefined ? undefined : Number(digits),
    exponentDigits: Number(exponentDigits),
  };
}

/** Undefined stands for a number that the format cannot hold. */
function inField(text: string | undefined, width: number): string {
  const tight = text !== undefined && text.length > width ? text.replace(/^(-?)0\.(?=\d)/, "$1.") : text;
  return tight === undefined || tight.length > width ? "*".repeat(width) : tight.padStart(width);
}

/** The first digits of a size, rounded, and the power of ten of the first of them. */
function leading(size: Scalar, count: number): [digits: string, exponent: number] {
  if (typeof size === "number") {
    const [digits, exponent] = size.toExponential(count - 1).split("e");
    return [digits.replace(".", ""), Number(exponent)];
  }
  const dropped = `${size}`.length - count;
  const rounded = `${dropped > 0 ? size + 5n * 10n ** BigInt(dropped - 1) : size}`;
  return [rounded.padEnd(count, "0").slice(0, count), rounded.length - 1];
}

function fixed(size: Scalar, decimals: number): string {
  if (typeof size === "bigint" || size >= 1e21) return `${BigInt(size)}.${"0".repeat(decimals)}`;
  return decimals > 0 ? size.toFixed(decimals) : `${size.toFixed(0)}.`;
}

function exponential(size: Scalar, { code, exponentDigits }: Display, decimals: number): string | undefined {
  const wholeDigits = (exponent: number): number =>
    code === "EN" ? (((exponent % 3) + 3) % 3) + 1 : code === "ES" ? 1 : 0;
  const unrounded = wholeDigits(leading(size, 20)[1]);
  if (unrounded + decimals === 0) return undefined;
  const [digits, first] = leading(size, unrounded + decimals);
  // Rounding up may have carried into another power of ten.
  const whole = wholeDigits(first);
  const all = digits.padEnd(whole + decimals, "0");
  const exponent = Number(size) === 0 ? 0 : first + 1 - whole;
  const power = `${Math.abs(exponent)}`.padStart(exponentDigits, "0");
  if (power.length > exponentDigits + 1) return undefined;
  const letter = power.length > exponentDigits ? "" : code === "D" ? "D" : "E";
  return `${all.slice(0, whole) || "0"}.${all.slice(whole, whole + decimals)}${letter}${exponent < 0 ? "-" : "+"}${power}`;
}

function realText(value: Scalar, display: Display, decimals: number): string {
  const { code, width, exponentDigits } = display;
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  const size = typeof value === "number" ? Math.abs(value) : value < 0 ? -value : value;
  if (code === "F") return inField(sign + fixed(size, decimals), width);
  const before = code === "G" && decimals > 0 ? leading(size, decimals)[1] + 1 : -1;
  const blanks = exponentDigits + 2;
  if (before >= 0 && before <= decimals && width > blanks) {
    const text = inField(sign + fixed(size, decimals - before), width - blanks);
    return text.padEnd(width, text.startsWith("*") ? "*" : " ");
  }
  const text = exponential(size, display, decimals);
  return inField(text && sign + text, width);
}

function integerText(value: bigint, radix: number, bits: number, width: number, least: number): string {
  // Only decimal has a sign. The others show the bits, as Fortran does.
  const shown =
    radix === 10 || value >= 0 ? value : BigInt.asUintN(value < -(2 ** (bits - 1)) ? 64 : bits, value);
  const digits = (shown < 0 ? -shown : shown).toString(radix).toUpperCase();
  return inField((shown < 0 ? "-" : "") + digits.padStart(least, "0"), width);
}

/** A number in its field, or undefined if the format does not suit it. `bits` is the size of an integer type. */
export function displayNumber(value: Scalar, display: Display, bits: number | undefined): string | undefined {
  const { code, width, digits } = display;
  if (code === "A" || code === "L" || !Number.isFinite(Number(value))) return undefined;
  const radix = code === "G" && bits ? 10 : RADIX[code];
  if (!radix) return digits === undefined ? undefined : realText(value, display, digits);
  if (!Number.isInteger(Number(value))) return undefined;
  return integerText(BigInt(value), radix, bits ?? 64, width, code === "G" ? 1 : (digits ?? 1));
}

export function displayText(text: string, { code, width }: Display): string {
  if (code !== "A" && code !== "G") return text;
  const characters = [...text.slice(0, 2 * width)].slice(0, width);
  return " ".repeat(width - characters.length) + characters.join("");
}

export function displayLogical(value: boolean, { code, width }: Display): string | undefined {
  return code === "L" || code === "G" ? (value ? "T" : "F").padStart(width) : undefined;
}
