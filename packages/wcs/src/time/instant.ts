// Dates to a nanosecond, which one double cannot hold. Every day has 86,400 seconds here.
import { dayOf, MJD_OF_1970 } from "@sciconv/model/internal";

export const DAY = 86_400;

export interface Instant {
  /** A whole Modified Julian Date. */
  readonly day: number;
  /** From 0 up to 86,400. */
  readonly seconds: number;
}

export function instantAt(days: number, seconds = 0, decimals = 9): Instant {
  const spare = Math.floor(seconds / DAY);
  const within = Number(((days - Math.floor(days)) * DAY + (seconds - spare * DAY)).toFixed(decimals));
  const carried = Math.floor(within / DAY);
  return {
    day: Math.floor(days) + spare + carried,
    seconds: Number((within - carried * DAY).toFixed(decimals)),
  };
}

export function later({ day, seconds }: Instant, by: number): Instant {
  const days = Math.trunc(by / DAY);
  return instantAt(day + days, seconds + (by - days * DAY));
}

export function secondsBetween(from: Instant, to: Instant): number {
  return (to.day - from.day) * DAY + (to.seconds - from.seconds);
}

export function mjdOf({ day, seconds }: Instant): number {
  return day + seconds / DAY;
}

/** Whether its year has four digits, as in CF's units and most readers' dates. */
export function isWritable(mjd: number): boolean {
  return mjd >= dayOf(1, 1, 1) && mjd < dayOf(10_000, 1, 1);
}

/** In the Gregorian calendar, for a writable instant. */
export function formatInstant({ day, seconds }: Instant, separator: string): string {
  const text = new Date(((day - MJD_OF_1970) * DAY + Math.floor(seconds)) * 1000).toISOString();
  const fraction = (seconds % 1)
    .toFixed(9)
    .slice(1)
    .replace(/\.?0*$/, "");
  return `${text.slice(0, 10)}${separator}${text.slice(11, 19)}${fraction}`;
}
