// CF's attributes for times that count from a FITS reference time.
import { type Batch, type FixedBlock, UnsupportedError } from "@sciconv/model/internal";
import {
  type Clock,
  DAY,
  formatClock,
  isEvenUtc,
  isWritable,
  julianClockOf,
  type Keywords,
  LEAP_DAYS,
  later,
  leapSecondsBefore,
  mjdOf,
  timeFrameOf,
  timeScaleOf,
  timeStepOf,
  WHOLE_SECONDS_BEGAN,
} from "@sciconv/wcs/time";
import type { Site } from "../../../draft.ts";
import { type Lowering, rarely } from "../../pass.ts";
import { warnIf } from "../../watch.ts";
import { decoderOf, firstNumber } from "../values.ts";

/** MJD of 1880-01-01. Hardly a FITS file has older data. */
const EARLIEST_LIKELY = 7715;

export type TimeAttributes = [name: string, value: string][];

/** What a column or axis says for itself. */
export interface OwnTime {
  /** CTYPEi or TCTYPn. */
  readonly type: string;
  readonly units: string;
  /** To add to the values. */
  readonly offset?: number;
}

function extremesOf(values: Float64Array): [low: number, high: number] {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

/** A test for blocks that have a time whose MJD is not `wanted`. Only their extremes are tried. */
export function findsDate(
  { variable }: Site,
  { epoch, step }: Clock,
  wanted: (mjd: number) => boolean,
): (block: FixedBlock, batch: Batch) => boolean {
  const decode = decoderOf(variable);
  return (block, batch) => {
    const [low, high] = extremesOf(decode(block, batch));
    return low <= high && ![low, high].every((value) => wanted(mjdOf(epoch) + (value * step.seconds) / DAY));
  };
}

/** xarray refuses a whole file for one time that is no date. */
export async function areDates(site: Site, clock: Clock, context: Lowering): Promise<boolean> {
  return (
    isWritable(mjdOf(clock.epoch)) &&
    !(await rarely(site.variable, findsDate(site, clock, isWritable), context))
  );
}

/** FITS counts UTC's leap seconds and CF's readers do not, so the epoch makes up for those before the first time. */
async function withoutLeapSeconds(site: Site, clock: Clock, context: Lowering): Promise<Clock> {
  const { variable, path } = site;
  const first = await firstNumber(variable, context);
  const start = mjdOf(clock.epoch);
  const begins = start + ((first || 0) * clock.step.seconds) / DAY;
  if (start < WHOLE_SECONDS_BEGAN) {
    // Days from MJD 0 are dates, and no count at all.
    if (start !== 0 && !isEvenUtc([start, begins]))
      context.report(
        "warning",
        path,
        "its UTC times count from before 1972, and are taken to leave leap seconds out",
      );
    return clock;
  }
  const before = leapSecondsBefore(start);
  /** How many have passed when the count, in even days, has come to this date. */
  const leaps = (mjd: number): number =>
    LEAP_DAYS.filter((day, earlier) => day + (earlier + 1 - before) / DAY <= mjd).length - before;
  const skipped = leaps(begins);
  const message =
    "a leap second falls among its times, so CF readers show those beyond it a second or more off";
  warnIf(
    site,
    context,
    findsDate(site, clock, (mjd) => leaps(mjd) === skipped),
    message,
  );
  if (skipped !== 0)
    context.report("changed", path, `its epoch is moved to make up for ${skipped} leap seconds`);
  return { ...clock, epoch: later(clock.epoch, -skipped) };
}

async function describe(
  site: Site,
  header: Keywords,
  own: OwnTime,
  context: Lowering,
): Promise<TimeAttributes | undefined> {
  const stated = timeScaleOf(own.type);
  const julian = julianClockOf(own.units);
  // Without a reference, a mere TIME is far more often a duration than the standard's count from 1858.
  const frame = timeFrameOf(header, stated || julian ? { day: 0, seconds: 0 } : undefined);
  const scale = stated ?? frame.scale;
  if (!frame.epoch || scale === "LOCAL") return undefined;
  if (!timeScaleOf(scale)) throw new UnsupportedError(`the time scale ${scale} is not a standard one`);
  if (julian && !stated && !header.has("TIMESYS"))
    throw new UnsupportedError("no TIMESYS gives the scale of its Julian dates");
  if (julian && header.matching(/^TIME(OFFS|ZER[OIF])$/).some(([name]) => header.number(name)))
    throw new UnsupportedError("its Julian dates may or may not include the header's offset");
  const step = julian?.step ?? timeStepOf(own.units || frame.units);
  if (!step) throw new UnsupportedError(`CF readers have no times in '${own.units || frame.units}'`);
  const clock = { step, epoch: later(julian?.epoch ?? frame.epoch, (own.offset ?? 0) * step.seconds) };
  if (!(await areDates(site, clock, context)))
    throw new UnsupportedError("they and their reference are not all in the years 1 to 9999");
  // astropy writes MJDREF = 0 into every header that has none.
  if (mjdOf(clock.epoch) === 0)
    warnIf(
      site,
      context,
      findsDate(site, clock, (mjd) => mjd >= EARLIEST_LIKELY),
      "its times count from MJD 0, the default, and so fall before 1880: their true reference may be missing",
    );
  // Julian dates are dates, and no count of seconds.
  const hasLeaps = scale === "UTC" && !julian;
  return [
    ["units", formatClock(hasLeaps ? await withoutLeapSeconds(site, clock, context) : clock)],
    ["calendar", "proleptic_gregorian"],
    ["time_scale", scale],
  ];
}

/** Undefined, with a warning if there is a cause, for times that stay plain numbers. */
export function timeAttributes(
  site: Site,
  header: Keywords,
  own: () => OwnTime,
  context: Lowering,
): Promise<TimeAttributes | undefined> {
  return Promise.resolve()
    .then(() => describe(site, header, own(), context))
    .catch((error: unknown) => {
      if (!(error instanceof UnsupportedError)) throw error;
      context.report("warning", site.path, `its times stay plain numbers: ${error.reason}`);
      return undefined;
    });
}
