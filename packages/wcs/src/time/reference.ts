// The keywords that say what a header's times count from (FITS 4.0, sections 9.2 to 9.4).
import { dayOf, UnsupportedError } from "@sciconv/model/internal";
import { Keywords, type WcsHeader } from "../keywords/keywords.ts";
import { sizeIn } from "../units/translate.ts";
import { type Clock, formatClock, timeStepOf } from "./cf.ts";
import { DAY, formatInstant, type Instant, instantAt, isWritable, later, mjdOf } from "./instant.ts";
import { timeScaleOf } from "./scales.ts";

const JD_OF_MJD_0 = 2_400_000.5;

/** Each of them moves the times. */
export const REFERENCE_KEYWORDS = /^(M?JDREF[IF]?|DATEREF|TIMEOFFS|TIMEZER[OIF])$/;

interface TimeFrame {
  /** With the offset added; undefined if the header names no reference. */
  readonly epoch: Instant | undefined;
  /** As `timeScaleOf` gives it, or else as written. */
  readonly scale: string;
  readonly units: string;
}

/** Both parts count before the single keyword, and that before one part. */
function split(
  keywords: Keywords,
  single: string,
  stem: string,
): [whole: number, fraction?: number] | undefined {
  const [value, whole, fraction] = [single, `${stem}I`, `${stem}F`].map((name) => keywords.number(name));
  if (value !== undefined && (whole === undefined || fraction === undefined)) return [value];
  return whole === undefined && fraction === undefined ? undefined : [whole ?? 0, fraction ?? 0];
}

function dateReference(text: string): Instant {
  const parts = /^(\d{4}|[+-]\d{5})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d):(\d\d(?:\.\d*)?))?Z?$/.exec(text);
  const [year, month, day, hour, minute, second] = parts?.slice(1).map((part) => Number(part ?? 0)) ?? [];
  const mjd = dayOf(year, month, day);
  if (Number.isNaN(mjd) || hour > 23 || minute > 59 || second >= 61)
    throw new UnsupportedError(`DATEREF = '${text}' is not a date`);
  return instantAt(mjd, hour * 3600 + minute * 60 + second);
}

function referenceOf(keywords: Keywords): Instant | undefined {
  for (const [stem, zero, decimals] of [
    ["MJDREF", 0, 6],
    ["JDREF", JD_OF_MJD_0, 4],
  ] as const) {
    const [whole, fraction] = split(keywords, stem, stem) ?? [];
    // One double holds no more decimals of a second than this.
    if (whole !== undefined)
      return instantAt(whole - zero, (fraction ?? 0) * DAY, fraction === undefined ? decimals : 9);
  }
  return keywords.has("DATEREF") ? dateReference(keywords.text("DATEREF")) : undefined;
}

/** Throws an UnsupportedError if a keyword cannot be used. `otherwise` is the reference if the header names none. */
export function timeFrameOf(keywords: Keywords, otherwise?: Instant): TimeFrame {
  const units = keywords.text("TIMEUNIT") || "s";
  const system = keywords.text("TIMESYS") || "UTC";
  let epoch = referenceOf(keywords) ?? otherwise;
  const offsets = keywords.has("TIMEOFFS")
    ? [keywords.number("TIMEOFFS")]
    : split(keywords, "TIMEZERO", "TIMEZER");
  for (const offset of offsets ?? []) {
    if (!offset || !epoch) continue;
    const seconds = timeStepOf(units)?.seconds ?? sizeIn("s", units);
    if (seconds === undefined) throw new UnsupportedError(`TIMEUNIT = '${units}' is not supported`);
    epoch = later(epoch, offset * seconds);
  }
  return { epoch, units, scale: timeScaleOf(system) ?? system };
}

/** For units that name their own reference, as the `BJD - 2457000, days` of TESS does. */
export function julianClockOf(units: string): Clock | undefined {
  const [, kind, offset = 0] = /^(MJD|[BH]?JD)(?: *- *(\d+(?:\.\d*)?))?(?:, *days?)?$/.exec(units) ?? [];
  const step = timeStepOf("d");
  return kind && step
    ? { step, epoch: instantAt(Number(offset) - (kind === "MJD" ? 0 : JD_OF_MJD_0)) }
    : undefined;
}

/** Readers that know only MJDREF get it too, as nearly as one double holds it. */
export function referenceKeywords(epoch: Instant): [string, string | number][] {
  const mjd = mjdOf(epoch);
  const parts: [string, number][] = [
    ["MJDREFI", epoch.day],
    ["MJDREFF", epoch.seconds / DAY],
  ];
  const date: [string, string][] = isWritable(mjd) ? [["DATEREF", formatInstant(epoch, "T")]] : [];
  return [["MJDREF", mjd], ...((mjd - epoch.day) * DAY === epoch.seconds ? [] : parts), ...date];
}

/**
 * The CF units of a header's times, and their time scale. Undefined if the header names no reference time, or CF has
 * no way to say it. `units` are the column's or axis's own, if it has any.
 */
export function cfTimeUnits(header: WcsHeader, units?: string): { units: string; scale: string } | undefined {
  const { epoch, scale, units: usual } = timeFrameOf(Keywords.of(header));
  const step = timeStepOf(units || usual);
  return step && epoch && isWritable(mjdOf(epoch))
    ? { units: formatClock({ step, epoch }), scale }
    : undefined;
}
