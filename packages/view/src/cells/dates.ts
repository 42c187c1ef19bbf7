// CF times as ISO 8601 dates.
import type { Attributes, Scalar } from "@sciconv/model/internal";
import { clockOf } from "../clock.ts";

const SECOND = 1_000_000_000n;
/** In nanoseconds, the coarsest first. */
const RESOLUTIONS = [SECOND, 1_000_000n, 1000n, 1n];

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
  const clock = clockOf(attributes);
  if (!clock) return undefined;
  const { earliest, end, calendar } = clock;
  const step = Math.round(clock.step * 1e9);
  // As a float64, an epoch's fraction is good to a microsecond at best.
  const epoch =
    BigInt(Math.floor(clock.epoch)) * SECOND +
    1000n * BigInt(Math.round((clock.epoch - Math.floor(clock.epoch)) * 1e6));

  const spell = (time: bigint, resolution: bigint): string | undefined => {
    const fraction = remainder(time, SECOND);
    const seconds = Number((time - fraction) / SECOND);
    if (seconds < earliest || seconds >= end) return undefined;
    const decimals = `${SECOND + fraction}`.slice(1, 11 - `${resolution}`.length);
    const date = calendar?.dateAt(seconds * 1000) ?? new Date(seconds * 1000).toISOString();
    return date.slice(0, 19) + (decimals && `.${decimals}`);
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
