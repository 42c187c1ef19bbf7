// The fields in which SuperDARN records give their time, in UTC.

export interface Clock {
  /** Year, month, day, hour, minute, second and perhaps microsecond. */
  readonly fields: readonly string[];
  readonly meaning: string;
}

const CLOCKS: readonly Clock[] = [
  {
    fields: ["yr", "mo", "dy", "hr", "mt", "sc", "us"].map((part) => `time.${part}`),
    meaning: "start of the integration",
  },
  {
    fields: ["year", "month", "day", "hour", "minute", "second"].map((part) => `start.${part}`),
    meaning: "start of the interval",
  },
];

const SECOND = 5;

/** The clock whose fields a record has. It may lack the microseconds. */
export function clockOf(has: (name: string) => boolean): Clock | undefined {
  return CLOCKS.find(({ fields }) => fields.slice(0, SECOND + 1).every(has));
}

function isWithin(value: number, low: number, high: number): boolean {
  return Number.isInteger(value) && value >= low && value <= high;
}

/** Since 1970, or NaN if the parts are no time. A leap second counts as the next minute's first. */
export function microsecondsOf(parts: readonly number[]): number {
  // By index, since an iterator is slow until V8 has compiled it.
  const { 0: year, 1: month, 2: day, 3: hour, 4: minute, 5: second, 6: microsecond = 0 } = parts;
  // In these years a float64 holds every microsecond.
  const onCalendar = isWithin(year, 1700, 2250) && isWithin(month, 1, 12) && isWithin(day, 1, 31);
  if (!onCalendar || (day > 28 && Date.UTC(year, month - 1, day) >= Date.UTC(year, month, 1)))
    return Number.NaN;
  if (!isWithin(hour, 0, 23) || !isWithin(minute, 0, 59) || !(second >= 0 && second < 61)) return Number.NaN;
  if (!isWithin(microsecond, 0, 1e6)) return Number.NaN;
  return Date.UTC(year, month - 1, day, hour, minute) * 1000 + Math.round(second * 1e6) + microsecond;
}

/** The inverse of `microsecondsOf`. Without a field for microseconds, the seconds have a fraction. */
export function partsOf(microseconds: number, clock: Clock): number[] {
  const date = new Date(Math.floor(microseconds / 1e6) * 1000);
  const fraction = microseconds - date.getTime() * 1000;
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  const second = date.getUTCSeconds();
  const rest = clock.fields.length > SECOND + 1 ? [second, fraction] : [second + fraction / 1e6];
  return [...day, date.getUTCHours(), date.getUTCMinutes(), ...rest];
}

/** Tells whether times were edited. It is stored in residue, so its formula must not change. */
export function digestOf(times: Float64Array): number {
  let digest = times.length;
  for (let row = 0; row < times.length; row++) {
    digest = Math.imul(digest ^ (times[row] % 2 ** 32), 0x01000193);
    digest = Math.imul(digest ^ (digest >>> 15) ^ (times[row] / 2 ** 32), 0x01000193);
  }
  return digest;
}
