// CF times as dates, in the Gregorian calendar or in one that only climate models have.
import {
  type Attributes,
  inSeconds,
  modelMonthsOf,
  parseCfDate,
  splitSince,
  textOf,
  unixClockOf,
} from "@sciconv/model/internal";

/** All its years are alike. Its times count from its own 1970-01-01. */
export interface ModelCalendar {
  readonly name: string;
  /** NaN if there is no such date. */
  secondsAt(year: number, month: number, day: number): number;
  /** Spelt as by `toISOString`, which would not know a 30th of February. */
  dateAt(milliseconds: number): string;
}

/** All in seconds, and but for the step since 1970. */
export interface Clock {
  readonly step: number;
  readonly epoch: number;
  /** Outside these, ISO 8601 has no date or another one than the calendar. */
  readonly earliest: number;
  readonly end: number;
  /** Undefined for real dates. */
  readonly calendar?: ModelCalendar;
}

const DAY = 86_400;
const FIRST_DAYS = new Map([
  ["", "1582-10-15"],
  ["standard", "1582-10-15"],
  ["gregorian", "1582-10-15"],
  ["utc", "1582-10-15"],
  ["proleptic_gregorian", "0001-01-01"],
]);

function modelCalendar(name: string, months: readonly number[]): ModelCalendar {
  const daysBefore = (month: number): number =>
    months.slice(0, month - 1).reduce((sum, days) => sum + days, 0);
  const [starts, yearDays] = [months.map((_, at) => daysBefore(at + 1)), daysBefore(13)];
  const padded = (number: number, digits: number): string => `${number}`.padStart(digits, "0");
  return {
    name,
    secondsAt: (year, month, day) =>
      day >= 1 && day <= months[month - 1]
        ? DAY * ((year - 1970) * yearDays + starts[month - 1] + day - 1)
        : Number.NaN,
    dateAt(milliseconds) {
      const days = Math.floor(milliseconds / (1000 * DAY));
      const years = Math.floor(days / yearDays);
      const inYear = days - years * yearDays;
      const month = starts.findLastIndex((start) => start <= inYear);
      const date = [padded(1970 + years, 4), padded(month + 1, 2), padded(inYear - starts[month] + 1, 2)];
      return date.join("-") + new Date(milliseconds - 1000 * DAY * days).toISOString().slice(10);
    },
  };
}

function modelClock(units: string, calendar: ModelCalendar): Clock | undefined {
  const [unit = "", since = ""] = splitSince(units) ?? [];
  const [step, date] = [inSeconds(unit), parseCfDate(since)];
  const epoch = date ? calendar.secondsAt(date.year, date.month, date.day) + date.seconds : Number.NaN;
  if (!step || Number.isNaN(epoch)) return undefined;
  return {
    step,
    epoch,
    earliest: calendar.secondsAt(0, 1, 1),
    end: calendar.secondsAt(10_000, 1, 1),
    calendar,
  };
}

/** Undefined unless the attributes state a time that has dates. */
export function clockOf(attributes: Attributes): Clock | undefined {
  const name = textOf(attributes.get("calendar"))?.trim().toLowerCase() ?? "";
  const units = textOf(attributes.get("units")) ?? "";
  const months = modelMonthsOf(name);
  if (months) return modelClock(units, modelCalendar(name, months));
  const [firstDay, real] = [FIRST_DAYS.get(name), unixClockOf(units, name)];
  if (!firstDay || !real) return undefined;
  const [step, epoch] = real;
  return { step, epoch, earliest: Date.parse(firstDay) / 1000, end: Date.UTC(10_000, 0) / 1000 };
}
