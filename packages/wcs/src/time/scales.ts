// Time scales (FITS 4.0, table 30), and where UTC parts from a count of even days.

const SCALES = "TAI TT UT1 UTC UT GPS TCG TCB TDB LOCAL".split(" ");
const SYNONYMS: Readonly<Record<string, string>> = { TDT: "TT", ET: "TT", IAT: "TAI", GMT: "UTC" };

/** The scale's present name, without a realisation such as `(NIST)`; undefined if it is none of the standard's. */
export function timeScaleOf(text: string): string | undefined {
  const name = text.replace(/\(.*\)$/, "").toUpperCase();
  return SCALES.includes(name) ? name : Object.hasOwn(SYNONYMS, name) ? SYNONYMS[name] : undefined;
}

/** MJD of 1960-01-01. From then until 1972, UTC drifted against atomic time and made small steps. */
const UTC_BEGAN = 36934;
export const WHOLE_SECONDS_BEGAN = 41317;

/** The days, as MJD, that began after a leap second: 1972-07-01 to 2017-01-01. */
export const LEAP_DAYS: readonly number[] = [
  41499, 41683, 42048, 42413, 42778, 43144, 43509, 43874, 44239, 44786, 45151, 45516, 46247, 47161, 47892,
  48257, 48804, 49169, 49534, 50083, 50630, 51179, 53736, 54832, 56109, 57204, 57754,
];

export function leapSecondsBefore(mjd: number): number {
  return LEAP_DAYS.filter((day) => day <= mjd).length;
}

/** Whether all of UTC's days between these dates, as MJD, had 86,400 seconds. */
export function isEvenUtc(dates: readonly number[]): boolean {
  const [first, last] = [Math.min(...dates), Math.max(...dates)];
  if (last < UTC_BEGAN) return true;
  return first >= WHOLE_SECONDS_BEGAN && leapSecondsBefore(first) === leapSecondsBefore(last);
}
