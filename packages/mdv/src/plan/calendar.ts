// CF's "UNITS since DATE", in any of its calendars, as seconds since 1970.
import { inSeconds } from "./units.ts";

const DAY = 86400;
const SINCE =
  /^(\w+)\s+since\s+(-?\d{1,4})-(\d\d?)-(\d\d?)(?:[T\s]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT|([+-]?)(\d\d?)(?::?(\d\d))?)?$/i;

const COMMON_YEAR = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LEAP_YEAR = COMMON_YEAR.with(1, 29);
/** The calendars of models, whose years are all alike. */
const MONTHS_OF: ReadonlyMap<string, readonly number[]> = new Map([
  ["noleap", COMMON_YEAR],
  ["365_day", COMMON_YEAR],
  ["all_leap", LEAP_YEAR],
  ["366_day", LEAP_YEAR],
  ["360_day", COMMON_YEAR.map(() => 30)],
]);

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Days since 1970. Date.UTC would take a year below 100 for one in the 1900s. */
function gregorianDay(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / 1000 / DAY;
}

function julianDay(year: number, month: number, day: number): number {
  const leapDays = Math.floor((month > 2 ? year : year - 1) / 4);
  return 365 * year + leapDays + sum(COMMON_YEAR.slice(0, month - 1)) + day - 719_530;
}

/** The real date that reads like a model's, or NaN if there is none, as for 30 February. */
function sameDate(seconds: number, months: readonly number[]): number {
  const days = Math.floor(seconds / DAY);
  const year = Math.floor(days / sum(months));
  let [month, day] = [0, days - year * sum(months)];
  while (day >= months[month]) day -= months[month++];
  const real = gregorianDay(year, month + 1, day + 1);
  return real < gregorianDay(year, month + 2, 1) ? (real - days) * DAY + seconds : Number.NaN;
}

/** Undefined if the units or the calendar are not understood. */
export function clockFor(units: string, calendar: string): ((value: number) => number) | undefined {
  const [, unit = "", ...parts] = SINCE.exec(units) ?? [];
  const step = inSeconds(unit);
  if (step === undefined) return undefined;
  const [year, month, day, hour, minute, second, , zoneHours, zoneMinutes] = parts.map((part) =>
    Number(part ?? 0),
  );
  const zone = (parts[6] === "-" ? -1 : 1) * (zoneHours * 3600 + zoneMinutes * 60);
  const clock = hour * 3600 + minute * 60 + second - zone;
  const name = calendar.toLowerCase() || "standard";
  const months = MONTHS_OF.get(name);
  if (months) {
    const start = (year * sum(months) + sum(months.slice(0, month - 1)) + day - 1) * DAY + clock;
    // Rounded first, or a hair before midnight would fall on the day before.
    return (value) => sameDate(Math.round((start + value * step) * 1000) / 1000, months);
  }
  if (!["standard", "gregorian", "proleptic_gregorian"].includes(name)) return undefined;
  const julian =
    name !== "proleptic_gregorian" && gregorianDay(year, month, day) < gregorianDay(1582, 10, 15);
  const start = (julian ? julianDay : gregorianDay)(year, month, day) * DAY + clock;
  return (value) => start + value * step;
}
