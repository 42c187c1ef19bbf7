// CF's "UNITS since DATE", in any of its calendars, as seconds since 1970.
import {
  dayOf,
  inSeconds,
  MJD_OF_1970,
  modelMonthsOf,
  parseCfDate,
  splitSince,
  unixClockOf,
} from "@sciconv/model/internal";

const DAY = 86400;

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** The real date that reads like a model's, or NaN if there is none, as for 30 February. */
function sameDate(seconds: number, months: readonly number[]): number {
  const days = Math.floor(seconds / DAY);
  const year = Math.floor(days / sum(months));
  let [month, day] = [0, days - year * sum(months)];
  while (day >= months[month]) day -= months[month++];
  return (dayOf(year, month + 1, day + 1) - MJD_OF_1970 - days) * DAY + seconds;
}

/** Undefined if the units or the calendar are not understood. */
export function clockFor(units: string, calendar: string): ((value: number) => number) | undefined {
  const real = unixClockOf(units, calendar);
  if (real) return (value) => real[1] + value * real[0];
  const [unit = "", text = ""] = splitSince(units) ?? [];
  const [step, date, months] = [inSeconds(unit), parseCfDate(text), modelMonthsOf(calendar)];
  if (!step || !date || !months) return undefined;
  const { year, month, day, seconds } = date;
  const start = (year * sum(months) + sum(months.slice(0, month - 1)) + day - 1) * DAY + seconds;
  // Rounded first, or a hair before midnight would fall on the day before.
  return (value) => sameDate(Math.round((start + value * step) * 1000) / 1000, months);
}
