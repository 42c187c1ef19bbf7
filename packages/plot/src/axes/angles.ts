// Round steps for angles on the sky, and how astronomers write them.

export interface Graduation {
  /** In degrees. It divides 360. */
  readonly step: number;
  text(degrees: number): string;
}

const MOST_TICKS = 6;
const FRACTIONS = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1].flatMap((power) => [power, 2 * power, 5 * power]);
const SIXTIETHS = [1, 2, 5, 10, 15, 20, 30];
/** In seconds of arc or time. */
const BELOW_A_UNIT = [...FRACTIONS, ...SIXTIETHS, ...SIXTIETHS.map((minutes) => 60 * minutes)];
const DEGREES = [1, 2, 5, 10, 15, 30, 45, 60];
const HOURS = [1, 2, 3, 4];

function stepFor(length: number, steps: readonly number[]): number {
  return steps.find((step) => length / step <= MOST_TICKS) ?? steps[steps.length - 1];
}

function decimalsOf(step: number): number {
  return Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
}

/** Shows only the parts that the step changes. */
function sexagesimal(seconds: number, step: number, marks: string): string {
  const total = Number((Math.abs(Math.round(seconds / step)) * step).toFixed(decimalsOf(step)));
  const parts = [
    String(Math.floor(total / 3600)),
    String(Math.floor(total / 60) % 60).padStart(2, "0"),
    (total % 60).toFixed(decimalsOf(step)).replace(/^\d\b/, "0$&"),
  ].slice(0, step >= 3600 ? 1 : step >= 60 ? 2 : 3);
  return (seconds < 0 && total > 0 ? "−" : "") + parts.map((part, at) => part + marks[at]).join("");
}

/** For a side of a picture that spans `length` degrees. */
export function graduationOf(quantity: string, isLongitude: boolean, length: number): Graduation {
  const inTurn = (degrees: number, step: number): number => {
    const steps = Math.round(360 / step);
    return (((Math.round(degrees / step) % steps) + steps) % steps) * step;
  };
  if (quantity === "RA") {
    const seconds = stepFor(240 * length, [...BELOW_A_UNIT, ...HOURS.map((hours) => 3600 * hours)]);
    const step = seconds / 240;
    return { step, text: (degrees) => sexagesimal(240 * inTurn(degrees, step), seconds, "ʰᵐˢ") };
  }
  if (quantity === "DEC") {
    const seconds = stepFor(3600 * length, [...BELOW_A_UNIT, ...DEGREES.map((degrees) => 3600 * degrees)]);
    return { step: seconds / 3600, text: (degrees) => sexagesimal(3600 * degrees, seconds, "°′″") };
  }
  const step = stepFor(length, [...FRACTIONS, ...DEGREES]);
  // Solar longitudes are signed.
  const origin = isLongitude && !quantity.startsWith("H") ? 0 : 180;
  return {
    step,
    text: (degrees) =>
      `${Number((inTurn(degrees + origin, step) - origin).toFixed(decimalsOf(step)))}°`.replace("-", "−"),
  };
}
