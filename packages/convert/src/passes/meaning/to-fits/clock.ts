// FITS's time keywords for CF times, and back.
import { type Attribute, textAttribute, UnsupportedError } from "@sciconv/model/internal";
import {
  type Clock,
  cfTimeUnits,
  clockOf,
  DAY,
  isEvenUtc,
  mjdOf,
  REFERENCE_KEYWORDS,
  referenceKeywords,
  splitSince,
  timeScaleOf,
} from "@sciconv/wcs/time";
import { textIn } from "../../../attributes.ts";
import type { Field, Site } from "../../../draft.ts";
import type { Context } from "../../pass.ts";
import { warnIf } from "../../watch.ts";
import { findsDate } from "../from-fits/clock.ts";
import type { Written } from "../index.ts";
import { editedKeywords } from "../keywords.ts";
import { firstNumber, holdsNumbers, lastIndexOf, numberAt, numbersIn } from "../values.ts";

export function isTimeKeyword(name: string): boolean {
  return REFERENCE_KEYWORDS.test(name.toUpperCase()) || /^TIME(SYS|UNIT)$/i.test(name);
}

/** Undefined for a variable that holds no times, and the reason for times that FITS has no keywords for. */
export function clockIn(variable: Field): Clock | string | undefined {
  const units = textIn(variable, "units");
  return splitSince(units) ? clockOf(units, textIn(variable, "calendar")) : undefined;
}

/**
 * CF counts even days, while FITS readers add the leap seconds of UTC. Where those would move the times,
 * the scale is UT1: it has even days too, and stays within 0.9 s of UTC.
 */
export async function scaleOf(site: Site, clock: Clock, context: Context): Promise<string> {
  const { variable } = site;
  const stated = timeScaleOf(textIn(variable, "time_scale") || textIn(variable, "calendar"));
  if ((stated && stated !== "UTC") || textIn(variable, "calendar").toUpperCase() === "UTC")
    return stated ?? "UTC";
  const { epoch, step } = clock;
  // astropy stretches the fraction of a day that ends in a leap second.
  const dates = [mjdOf(epoch), Math.ceil(mjdOf(epoch))];
  const ends = [await firstNumber(variable, context)];
  if (holdsNumbers(variable)) ends.push(await numberAt(numbersIn(variable), lastIndexOf(variable), context));
  for (const value of ends.filter(Number.isFinite)) dates.push(mjdOf(epoch) + (value * step.seconds) / DAY);
  return isEvenUtc(dates) || ends.length === 1 ? "UTC" : "UT1";
}

/** The scale was chosen by the first and last times, which need not be the extremes. */
export function watchLeapSeconds(site: Site, clock: Clock, context: Context): void {
  if (textIn(site.variable, "calendar").toUpperCase() === "UTC") return;
  const message = "FITS readers add leap seconds to some of its times, which CF does not count";
  warnIf(
    site,
    context,
    findsDate(site, clock, (mjd) => isEvenUtc([mjdOf(clock.epoch), mjd])),
    message,
  );
}

export function timeKeywords({ epoch, step }: Clock, scale: string): Written {
  return [["TIMESYS", scale], ...referenceKeywords(epoch), ["TIMEUNIT", step.seconds < 1 ? "s" : step.fits]];
}

/**
 * The CF attributes that an edit of a header's time keywords calls for; undefined if CF cannot say it.
 * Of the keywords that give the same reference time, an edited one counts.
 */
export function editedTimes(
  header: ReadonlyMap<string, Attribute>,
  written: Written,
  units: string,
): [string, Attribute][] | undefined {
  const edited = editedKeywords(header, written).filter((name) => header.has(name));
  const family = edited.find((name) => name.includes("REF"))?.replace(/[IF]$(?<!REF)/, "_");
  const counts = (name: string): boolean =>
    !family || !name.includes("REF") || name.replace(/[IF]$(?<!REF)/, "_") === family;
  try {
    const times = cfTimeUnits(
      new Map([...header].filter(([name]) => isTimeKeyword(name) && counts(name))),
      units,
    );
    if (!times) return undefined;
    const scale = edited.includes("TIMESYS") ? { time_scale: times.scale } : {};
    const attributes = { units: times.units, calendar: "proleptic_gregorian", ...scale };
    return Object.entries(attributes).map(([name, value]) => [name, textAttribute(value)]);
  } catch (error) {
    if (error instanceof UnsupportedError) return undefined;
    throw error;
  }
}

/** Whether a header's time keywords are other than those that were written. */
export function timesDiffer(header: ReadonlyMap<string, Attribute>, written: Written): boolean {
  const ours = new Map(written);
  return [...header].some(([name, { value }]) => isTimeKeyword(name) && ours.get(name) !== value);
}
