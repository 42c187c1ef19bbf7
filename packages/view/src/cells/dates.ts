// CF times as ISO 8601 dates.
import { type Attributes, type Scalar, textOf, unixClockOf } from "@sciconv/model/internal";

const SECOND = 1_000_000_000n;
/** In nanoseconds, the coarsest first. */
const RESOLUTIONS = [SECOND, 1_000_000n, 1000n, 1n];
const secondsAt = (date: string): number => Date.parse(`${date}T00:00:00Z`) / 1000;
/** The first day on which each calendar's dates are those of ISO 8601. Other calendars have none. */
const FIRST_DAYS = new Map([
  ["", "1582-10-15"],
  ["standard", "1582-10-15"],
  ["gregorian", "1582-10-15"],
  ["proleptic_gregorian", "0001-01-01"],
]);

function remainder(value: bigint, divisor: bigint): bigint {
  return ((value % divisor) + divisor) % divisor;
}

/**
 * Undefined unless the attributes state a time. The function gives the shortest date that leads back to the same
 * number, once `round` has brought that to its type, or undefined if none does.
 */
export function datesOf(
  attributes: Attributes,
  round: (value: number) => number,
): ((value: Scalar) => string | undefined) | undefined {
  const calendar = textOf(attributes.get("calendar"))?.trim().toLowerCase() ?? "";
  const firstDay = FIRST_DAYS.get(calendar);
  const clock = unixClockOf(textOf(attributes.get("units")) ?? "", calendar);
  if (!clock || !firstDay) return undefined;
  const [earliest, end] = [secondsAt(firstDay), secondsAt("9999-12-31") + 86_400];
  const step = Math.round(clock[0] * 1e9);
  // As a float64, an epoch's fraction is good to a microsecond at best.
  const epoch =
    BigInt(Math.floor(clock[1])) * SECOND +
    1000n * BigInt(Math.round((clock[1] - Math.floor(clock[1])) * 1e6));

  const spell = (time: bigint, resolution: bigint): string | undefined => {
    const fraction = remainder(time, SECOND);
    const seconds = Number((time - fraction) / SECOND);
    if (seconds < earliest || seconds >= end) return undefined;
    const decimals = `${SECOND + fraction}`.slice(1, 11 - `${resolution}`.length);
    return new Date(seconds * 1000).toISOString().slice(0, 19) + (decimals && `.${decimals}`);
  };
  return (value) => {
    if (!Number.isFinite(Number(value))) return undefined;
    const whole = typeof value === "bigint" ? value : Math.trunc(value);
    const part = typeof value === "bigint" ? 0 : value - Math.trunc(value);
    const base = epoch + BigInt(whole) * BigInt(step);
    const exact = base + BigInt(Math.round(part * step));
    for (const resolution of RESOLUTIONS) {
      const time = exact + resolution / 2n - remainder(exact + resolution / 2n, resolution);
      const leadsBack =
        part === 0 ? time === base : round(Number(whole) + Number(time - base) / step) === value;
      if (leadsBack) return spell(time, resolution);
    }
    return undefined;
  };
}
