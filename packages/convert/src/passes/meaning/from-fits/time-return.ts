// Gives columns of times their FITS units back. If another tool has chosen a new epoch, the table's keywords follow.
import { type Attribute, textAttribute } from "@sciconv/model/internal";
import {
  type Clock,
  clockOf,
  DAY,
  type Instant,
  julianClockOf,
  REFERENCE_KEYWORDS,
  referenceKeywords,
  secondsBetween,
  timeFrameOf,
  timeScaleOf,
  timeStepOf,
} from "@sciconv/wcs/time";
import { textIn } from "../../../attributes.ts";
import { byPath, type Scope, type Site, sitesOf } from "../../../draft.ts";
import { restoreText } from "../../attributes/units.ts";
import type { Raising } from "../../pass.ts";
import type { CfTimeNote } from "../index.ts";
import { setKeywords } from "../keywords.ts";
import { scaleOf } from "../to-fits/clock.ts";
import { timeHeaderOf } from "./time-header.ts";

/** A column whose times are counted from the header's reference, and by how much an edit has moved its epoch. */
interface Counted {
  readonly site: Site;
  readonly clock: Clock;
  readonly moved: number;
  /** The time scale that it was written with. */
  readonly scale: string;
  readonly restore: () => void;
}

/** The times that the header itself holds stay the instants that they were. */
function moveReference(table: Scope, root: Scope, moved: Instant, seconds: number): boolean {
  const { attributes } = table;
  const header = timeHeaderOf(table, root);
  const step = timeStepOf(timeFrameOf(header).units);
  if (!step) return false;
  const wanted = new Map(referenceKeywords(moved));
  if (header.has("MJDREFI") || header.has("MJDREFF"))
    wanted.set("MJDREFI", moved.day).set("MJDREFF", moved.seconds / DAY);
  for (const name of ["TSTART", "TSTOP"]) {
    const offset = header.number("TIMEOFFS") ?? header.number("TIMEZERO") ?? 0;
    const key = [name, `${name}F`].find((it) => attributes.has(it));
    if (key) wanted.set(key, (header.number(key) ?? 0) + offset - seconds / step.seconds);
  }
  for (const [name] of header.matching(REFERENCE_KEYWORDS)) {
    if (name.startsWith("TIME")) wanted.set(name, 0);
    else if (!wanted.has(name)) attributes.delete(name);
  }
  setKeywords(attributes, [...wanted]);
  return true;
}

/** Tools respell the units as they save, and choose a new epoch when they have lost the old one. */
function undo(site: Site, { units, written }: CfTimeNote, { report }: Raising): Counted | undefined {
  const { attributes } = site.variable;
  const given = new Map(written);
  const dropAdded = (): void => {
    for (const name of given.keys()) if (name !== "units") attributes.delete(name);
  };
  const setUnits = (attribute: Attribute | undefined): void =>
    void (attribute ? attributes.set("units", attribute) : attributes.delete("units"));
  const original = units === null ? undefined : restoreText(units);
  const clock = clockOf(textIn(site.variable, "units"), textIn(site.variable, "calendar"));
  const was = clockOf(given.get("units") ?? "", "proleptic_gregorian");
  if (typeof clock === "string" || typeof was === "string") {
    // A time that an edit has taken out of FITS's reach, as to another calendar, stays as CF has it.
    const visible = textIn(site.variable, "units");
    if (visible.includes("since")) return undefined;
    if (visible === given.get("units")) setUnits(original);
    dropAdded();
    return undefined;
  }
  const apart = secondsBetween(was.epoch, clock.epoch);
  const moved = Math.abs(apart) < 1e-6 ? 0 : apart;
  const restore = (): void => {
    const [scale, own] = [textIn(site.variable, "time_scale"), textIn(site.variable, "TCTYP")];
    if (scale && given.has("time_scale") && scale !== given.get("time_scale")) {
      if (timeScaleOf(own)) attributes.set("TCTYP", textAttribute(scale));
      else site.scope.attributes.set("TIMESYS", textAttribute(scale));
    }
    setUnits(clock.step === was.step ? original : textAttribute(clock.step.fits));
    if (clock.step !== was.step && attributes.has("TCUNI"))
      attributes.set("TCUNI", textAttribute(clock.step.fits));
    dropAdded();
  };
  // Neither a column's own offset nor units that name their reference can follow a new clock.
  const isOwn = attributes.has("TCRVL") || attributes.has("TCRPX") || julianClockOf(String(original?.value));
  const scale = given.get("time_scale");
  if (scale && site.scope.rows && !isOwn) return { site, clock, moved, scale, restore };
  if (moved === 0 && clock.step === was.step) restore();
  else if (scale) report("warning", site.path, "its epoch or unit was changed, so it keeps CF's units");
  return undefined;
}

/** The old epoch made up for leap seconds. From a new one, FITS readers must find none to add. */
async function keepEven({ site, clock, scale }: Counted, context: Raising): Promise<void> {
  if (scale === "UTC" && (await scaleOf(site, clock, context)) === "UT1")
    site.variable.attributes.set("time_scale", textAttribute("UT1"));
}

export async function raise(root: Scope, notes: CfTimeNote[], context: Raising): Promise<void> {
  const { report } = context;
  const sites = byPath(sitesOf(root));
  const counted = notes.flatMap((note) => {
    const site = sites.get(note.path);
    return (site && undo(site, note, context)) ?? [];
  });
  for (const table of new Set(counted.map(({ site }) => site.scope))) {
    const columns = counted.filter(({ site }) => site.scope === table);
    const [{ moved, clock, site: first }] = columns;
    const isShared = (column: Counted): boolean => secondsBetween(column.clock.epoch, clock.epoch) === 0;
    const together = moved !== 0 && columns.every(isShared) && moveReference(table, root, clock.epoch, moved);
    if (together)
      report("warning", first.path, "its epoch was changed, and so is the reference time of its whole table");
    for (const column of columns) {
      if (together) await keepEven(column, context);
      if (together || column.moved === 0) column.restore();
      else report("warning", column.site.path, "its epoch is no longer the table's, so it keeps CF's units");
    }
  }
}
