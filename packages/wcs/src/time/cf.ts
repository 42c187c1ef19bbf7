// CF's times as FITS can have them: in one of its units, from an exact instant.
import { dayIn, parseCfDate, splitSince } from "@sciconv/model/internal";
import { fromUdunits } from "../units/translate.ts";
import { formatInstant, type Instant, instantAt } from "./instant.ts";

const STEPS = [
  { fits: "d", cf: "days", seconds: 86_400 },
  { fits: "h", cf: "hours", seconds: 3600 },
  { fits: "min", cf: "minutes", seconds: 60 },
  { fits: "s", cf: "seconds", seconds: 1 },
  { fits: "ms", cf: "milliseconds", seconds: 1e-3 },
  { fits: "us", cf: "microseconds", seconds: 1e-6 },
  { fits: "ns", cf: "nanoseconds", seconds: 1e-9 },
] as const;

type TimeStep = (typeof STEPS)[number];

/** What a number of steps is counted from. */
export interface Clock {
  readonly step: TimeStep;
  readonly epoch: Instant;
}

/** In FITS's spelling or UDUNITS's. */
export function timeStepOf(units: string): TimeStep | undefined {
  const symbol = fromUdunits(units.trim().replace(/^[SDH]$/, (letter) => letter.toLowerCase()));
  return STEPS.find(({ fits }) => fits === symbol);
}

/** Why FITS has no such times, or the clock. */
export function clockOf(units: string, calendar = "standard"): Clock | string {
  const [unit = "", text = ""] = splitSince(units) ?? [];
  const [step, date] = [timeStepOf(unit), parseCfDate(text)];
  const day = date ? dayIn(calendar, date) : Number.NaN;
  if (day === undefined) return `FITS has no ${calendar} calendar`;
  if (!step) return `${unit} are no fixed number of seconds that CF readers agree on`;
  // Readers disagree on how the years before 1 are numbered, but for ISO's year 0.
  const earliest = /^proleptic/i.test(calendar.trim()) ? 0 : 1;
  if (!date || Number.isNaN(day) || date.year < earliest) return `${text} is not a date`;
  return { step, epoch: instantAt(day, date.seconds) };
}

/** In the proleptic Gregorian calendar, as FITS's dates are. */
export function formatClock({ step, epoch }: Clock): string {
  return `${step.cf} since ${formatInstant(epoch, " ")}`;
}
