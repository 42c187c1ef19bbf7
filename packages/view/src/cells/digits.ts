// The fewest digits that read back as the same number.
import {
  floatToHalf,
  formatNumber,
  halfToFloat,
  type NumericKind,
  type Scalar,
} from "@sciconv/model/internal";

/** The powers of ten that a float64 holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Any decimal of so many digits survives being a float32, so no shorter one need be tried. */
const SURE_DIGITS = 6;

function float64Text(value: number): string {
  if ((value | 0) === value) return Object.is(value, -0) ? "-0.0" : `${value | 0}`;
  // In full, its zeros would pass for the digits of an exact integer.
  return Math.abs(value) >= 2 ** 53 && Number.isFinite(value) ? value.toExponential() : `${value}`;
}

const POINTS = POWERS.map((_, zeros) => `.${"0".repeat(zeros)}`);

/** Integers are spelt much more quickly than fractions. */
function withPoint(digits: number, decimals: number): string {
  const whole = (digits / POWERS[decimals]) | 0;
  let fraction = (digits - whole * POWERS[decimals]) | 0;
  if (fraction === 0) return `${whole}`;
  let places = decimals;
  for (; fraction % 10 === 0; places--) fraction = (fraction / 10) | 0;
  const text = `${fraction}`;
  return `${whole}${POINTS[places - text.length]}${text}`;
}

/** As `formatNumber` finds them, but with arithmetic where that is exact, which is many times quicker. */
function float32Text(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-13 && size < 1e21) {
    const magnitude = Math.floor(Math.log10(size)) + 1;
    for (let decimals = SURE_DIGITS - magnitude; decimals <= 9 - magnitude; decimals++) {
      const power = POWERS[Math.abs(decimals)];
      const digits = Math.round(decimals < 0 ? size / power : size * power);
      const short = decimals < 0 ? digits * power : digits / power;
      if (Math.fround(short) !== size) continue;
      const text = decimals > 0 && short >= 1e-6 ? withPoint(digits, decimals) : float64Text(short);
      return value < 0 ? `-${text}` : text;
    }
  }
  return float64Text(size > 0 ? Number(formatNumber("float32", value)) : value);
}

function float16Text(value: number): string {
  // Whole numbers are no longer in full: 65504 need not become 65500.
  for (let digits = 1; digits <= 5 && Number.isFinite(value) && !Number.isInteger(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (halfToFloat(floatToHalf(short)) === value) return `${short}`;
  }
  return float64Text(value);
}

/** Spells numbers of a type. A bigint keeps every digit. */
export function digitsOf(kind: NumericKind): (value: Scalar) => string {
  const float = kind === "float32" ? float32Text : kind === "float16" ? float16Text : float64Text;
  return (value) => {
    if (typeof value === "number") return float(value);
    return value > -2_000_000_000n && value < 2_000_000_000n ? `${Number(value) | 0}` : `${value}`;
  };
}
