// CF's "UNITS since DATE" (CF 1.8, section 4.4).
import { fromUdunits } from "../units/translate.ts";
import { dayOf, formatInstant, GREGORIAN_BEGAN, type Instant, instantAt } from "./instant.ts";

/** Months and years are left out: CF's are not the calendar's, and its readers refuse them. */
const STEPS = [
  { fits: "d", cf: "days", seconds: 86_400 },
  { fits: "h", cf: "hours", seconds: 3600 },
  { fits: "min", cf: "minutes", seconds: 60 },
  { fits: "s", cf: "seconds", seconds: 1 },
  { fits: "ms", cf: "milliseconds", seconds: 1e-3 },
  { fits: "us", cf: "microseconds", seconds: 1e-6 },
  { fits: "ns", cf: "nanoseconds", seconds: 1e-9 },
] as const;

export type TimeStep = (typeof STEPS)[number];

/** What a number of steps is counted from. */
export interface Clock {
  readonly step: TimeStep;
  readonly epoch: Instant;
}

const SINCE = /^\s*(\S+)\s+since\s+(.*?)\s*$/i;
const DATE =
  /^(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:(?:T|\s+)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?(?:\s*(?:Z|UTC|GMT))?(?:(?:\s*([+-])|\s+)(\d\d?)(?::?(\d\d))?)?$/i;

/** In FITS's spelling or UDUNITS's. */
export function timeStepOf(units: string): TimeStep | undefined {
  const symbol = fromUdunits(units.trim().replace(/^[SDH]$/, (letter) => letter.toLowerCase()));
  return STEPS.find(({ fits }) => fits === symbol);
}

export function splitSince(units: string): [step: string, epoch: string] | undefined {
  const match = units.length < 200 ? SINCE.exec(units) : null;
  return match ? [match[1], match[2]] : undefined;
}

/** Why FITS has no such times, or the clock. */
export function clockOf(units: string, calendar = "standard"): Clock | string {
  const [unit = "", date = ""] = splitSince(units) ?? [];
  const name = calendar.trim().toLowerCase() || "standard";
  if (!["standard", "gregorian", "proleptic_gregorian", "julian", "utc", "tai"].includes(name))
    return `FITS has no ${calendar} calendar`;
  const step = timeStepOf(unit);
  if (!step) return `${unit} are no fixed number of seconds that CF readers agree on`;
  const parts = DATE.exec(date)?.slice(1);
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0, , hours = 0, minutes = 0] =
    parts?.map((part) => (part === undefined ? undefined : Number(part))) ?? [];
  const mixed = name === "standard" || name === "gregorian";
  const julian = name === "julian" || (mixed && !(dayOf(year ?? 0, month, day) >= GREGORIAN_BEGAN));
  const mjd = dayOf(year ?? Number.NaN, month, day, julian);
  // The Julian calendar has no year 0, and the standard one skips ten days in 1582.
  const skipped = julian && (year === 0 || (mixed && mjd >= GREGORIAN_BEGAN));
  if (Number.isNaN(mjd) || skipped || hour > 24 || minute > 59 || second >= 61)
    return `${date} is not a date`;
  const zone = (parts?.[6] === "-" ? -60 : 60) * (hours * 60 + minutes);
  return { step, epoch: instantAt(mjd, hour * 3600 + minute * 60 + second - zone) };
}

/** In the proleptic Gregorian calendar, as FITS's dates are. */
export function formatClock({ step, epoch }: Clock): string {
  return `${step.cf} since ${formatInstant(epoch, " ")}`;
}
