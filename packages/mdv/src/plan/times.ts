// From CF's time variables to the times in the headers.
import {
  exactly,
  inSeconds,
  product,
  shapeOf,
  UnsupportedError,
  type VariableParts,
} from "@sciconv/model/internal";
import type { MasterHeader } from "../headers/layouts.ts";
import { EPOCH_SECONDS, type Times } from "../times.ts";
import { clockFor } from "./calendar.ts";
import { numbersIn, type Planning, refusal, textNamed } from "./context.ts";
import type { Roles } from "./roles.ts";

const OTHER_STEPS = "Use --slice to pick other times, or convert to another format.";

/** `described` has the units, which for bounds are their coordinate's. */
async function datesIn(
  variable: VariableParts,
  described: VariableParts,
  { signal, report }: Planning,
): Promise<number[]> {
  const [units, calendar] = ["units", "calendar"].map((name) => textNamed(described, name));
  const clock = clockFor(units, calendar);
  if (!clock) {
    const reason = `times in "${units}"${calendar && ` of the ${calendar} calendar`} cannot be turned into dates`;
    throw refusal(
      described,
      reason,
      "Give it units such as days since 2000-01-01, or convert to another format.",
    );
  }
  return (await numbersIn(variable, signal)).map((value) => {
    const seconds = clock(value);
    if (!Number.isFinite(seconds))
      throw refusal(variable, `its value ${value} is not a date of the real calendar`, OTHER_STEPS);
    if (Math.abs(seconds - Math.round(seconds)) > 0.002)
      report("warning", variable, "is rounded to whole seconds");
    return Math.round(seconds);
  });
}

async function durationIn(variable: VariableParts, { signal }: Planning): Promise<number | undefined> {
  const [value] = await numbersIn(variable, signal);
  const seconds = Math.round(value * (inSeconds(textNamed(variable, "units")) ?? Number.NaN));
  return Number.isFinite(seconds) ? seconds : undefined;
}

/** Undefined if the dataset has no time. */
export async function readTimes({ time, steps }: Roles, planning: Planning): Promise<Times | undefined> {
  const several = steps.find(({ size }) => size !== 1);
  if (several?.size === 0)
    throw new UnsupportedError("it has no time steps", { place: `dimension ${several.name}` });
  if (several) {
    throw new UnsupportedError(`it has ${several.size} time steps, and an MDV file holds one`, {
      place: `dimension ${several.name}`,
      hint: `Give a folder as the output, as in "out/ --to mdv", to get a file for each; or pick one with --slice ${several.name}=0:1.`,
    });
  }
  const dateIn = async (variable: VariableParts | undefined): Promise<number | undefined> =>
    variable && (await datesIn(variable, variable, planning))[0];
  const [first, ...others] = time.valid;
  const stated = await dateIn(first);
  for (const other of others) {
    if ((await dateIn(other)) !== stated)
      throw refusal(
        other,
        `it is not the same time as ${first.name}, and an MDV file holds one`,
        "Use --select to convert their fields apart.",
      );
  }
  const reference = await dateIn(time.reference);
  const period = time.period && (await durationIn(time.period, planning));
  const valid = stated ?? (reference === undefined ? undefined : reference + (period ?? 0));
  if (valid === undefined) return undefined;
  const lead = period ?? (reference === undefined || stated === undefined ? undefined : valid - reference);
  const ends =
    time.bounds && product(shapeOf(time.bounds)) === 2
      ? await datesIn(time.bounds, first, planning)
      : undefined;
  return {
    valid,
    bounds: ends && [Math.min(...ends), Math.max(...ends)],
    generated: reference ?? (lead === undefined ? await dateIn(time.generated) : valid - lead),
    lead: lead !== undefined && lead >= 0 ? lead : undefined,
  };
}

function dateText(seconds: number): string {
  const date = new Date(seconds * 1000);
  return Number.isNaN(date.getTime()) ? `${seconds} s after 1970` : date.toISOString().replace(".000", "");
}

/** `base` has the times that the file had, if it was MDV. `wide` headers hold any date. */
export function withTimes(base: MasterHeader, times: Times, wide: boolean): MasterHeader {
  const stored = (seconds: number): number => {
    const value = seconds - base.epoch * EPOCH_SECONDS;
    if (wide || exactly("int32", value) !== undefined) return value;
    throw new UnsupportedError(
      `MDV holds dates from December 1901 to January 2038, and not ${dateText(seconds)}`,
      { hint: OTHER_STEPS },
    );
  };
  const time_centroid = stored(times.valid);
  const moved = time_centroid !== base.time_centroid;
  const [time_begin, time_end] =
    times.bounds?.map(stored) ?? (moved ? [time_centroid, time_centroid] : [base.time_begin, base.time_end]);
  return {
    ...base,
    time_centroid,
    time_begin,
    time_end,
    time_gen: times.generated === undefined ? 0 : stored(times.generated),
    time_expire: moved ? time_end : base.time_expire,
  };
}
