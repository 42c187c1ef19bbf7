// CF's "UNITS since DATE" (CF 1.8, section 4.4), and the days of its real calendars as Modified Julian Dates.

export const MJD_OF_1970 = 40_587;

const SECONDS_IN: readonly (readonly [spellings: RegExp, seconds: number])[] = [
  [/^(ns|nanoseconds?)$/i, 1e-9],
  [/^(us|microseconds?)$/i, 1e-6],
  [/^(ms|msecs?|milliseconds?)$/i, 1e-3],
  [/^(s|secs?|seconds?)$/i, 1],
  [/^(mins?|minutes?)$/i, 60],
  [/^(h|hrs?|hours?)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
];

const SINCE = /^\s*(\S+)\s+since\s+(.*?)\s*$/i;
const DATE =
  /^(-?\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:(?:T|\s+)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?(?:\s*(?:Z|UTC|GMT))?(?:(?:\s*([+-])|\s+)(\d\d?)(?::?(\d\d))?)?$/i;

/** In no calendar yet. */
interface CfDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** From that day's midnight at Greenwich. */
  readonly seconds: number;
}

/** Undefined for months and years too: CF's are not the calendar's, and its readers refuse them. */
export function inSeconds(units: string): number | undefined {
  return SECONDS_IN.find(([spellings]) => spellings.test(units))?.[1];
}

export function splitSince(units: string): [step: string, epoch: string] | undefined {
  const match = units.length < 200 ? SINCE.exec(units) : null;
  return match ? [match[1], match[2]] : undefined;
}

export function parseCfDate(text: string): CfDate | undefined {
  const parts = DATE.exec(text)?.slice(1);
  if (!parts) return undefined;
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0, , hours = 0, minutes = 0] =
    parts.map((part) => (part === undefined ? undefined : Number(part)));
  if (hour > 24 || minute > 59 || second >= 61) return undefined;
  const zone = (parts[6] === "-" ? -60 : 60) * (hours * 60 + minutes);
  return { year, month, day, seconds: hour * 3600 + minute * 60 + second - zone };
}

/** The MJD of a date, in the Gregorian calendar or the Julian; NaN if there is no such date. */
export function dayOf(year: number, month: number, day: number, julian = false): number {
  const leap = year % 4 === 0 && (julian || year % 100 !== 0 || year % 400 === 0);
  const lengths = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  if (!(day >= 1 && day <= lengths[month - 1])) return Number.NaN;
  const past = year - 1;
  const skipped = julian ? 2 : Math.floor(past / 100) - Math.floor(past / 400);
  const inYear = lengths.slice(0, month - 1).reduce((sum, length) => sum + length, day);
  return 365 * past + Math.floor(past / 4) - skipped + inYear - 678_576;
}

/** MJD of 1582-10-15. */
const GREGORIAN_BEGAN = -100_840;

/** Undefined for a calendar that is not of real days, and NaN for a date that it lacks. */
export function dayIn(calendar: string, { year, month, day }: CfDate): number | undefined {
  const name = calendar.trim().toLowerCase() || "standard";
  const [gregorian, julian] = [false, true].map((isJulian) => dayOf(year, month, day, isJulian));
  if (name === "julian") return julian;
  if (["proleptic_gregorian", "utc", "tai"].includes(name)) return gregorian;
  if (name !== "standard" && name !== "gregorian") return undefined;
  // It skips ten days in 1582.
  return gregorian >= GREGORIAN_BEGAN ? gregorian : julian < GREGORIAN_BEGAN ? julian : Number.NaN;
}

/** A step, and the epoch since 1970, both in seconds. Undefined unless the units give real dates. */
export function unixClockOf(units: string, calendar: string): [step: number, epoch: number] | undefined {
  const [unit = "", text = ""] = splitSince(units) ?? [];
  const [step, date] = [inSeconds(unit), parseCfDate(text)];
  const day = date && dayIn(calendar, date);
  if (!step || !date || day === undefined || Number.isNaN(day)) return undefined;
  return [step, (day - MJD_OF_1970) * 86_400 + date.seconds];
}

const COMMON_YEAR = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The lengths of the months in a model's calendar, whose years are all alike. Undefined for other calendars. */
export function modelMonthsOf(calendar: string): readonly number[] | undefined {
  switch (calendar.toLowerCase()) {
    case "noleap":
    case "365_day":
      return COMMON_YEAR;
    case "all_leap":
    case "366_day":
      return COMMON_YEAR.with(1, 29);
    case "360_day":
      return COMMON_YEAR.map(() => 30);
    default:
      return undefined;
  }
}
