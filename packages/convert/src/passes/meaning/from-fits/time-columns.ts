// Gives columns of FITS times CF's units, and keeps CF readers from stumbling over other units with a "since".
import {
  type Attribute,
  isNumeric,
  settleAll,
  textAttribute,
  textOf,
  UnsupportedError,
} from "@sciconv/model/internal";
import {
  type Clock,
  clockOf,
  DAY,
  formatClock,
  Keywords,
  later,
  REFERENCE_KEYWORDS,
  referenceKeywords,
  secondsBetween,
  splitSince,
  timeFrameOf,
  timeScaleOf,
  timeStepOf,
} from "@sciconv/wcs/time";
import { byPath, type Node, type Scope, type Site, sitesOf } from "../../../draft.ts";
import { restoreText, storeText } from "../../attributes/units.ts";
import type { Lowering, Raising } from "../../pass.ts";
import type { CfTimeNote } from "../index.ts";
import { setKeywords } from "../keywords.ts";
import { areDates, type OwnTime, type TimeAttributes, timeAttributes } from "./clock.ts";
import { TIME_COLUMN, timeHeaderOf } from "./time-header.ts";

/** What every CF reader takes as it is. */
const PLAINEST = /^(day|hour|minute|second)s since \d+-\d+-\d+([ T]\d+:\d+(:\d+(\.\d+)?)?)?Z?$/;
const AS_WRITTEN = "original_units";

function text({ attributes }: Node, name: string): string {
  return textOf(attributes.get(name))?.trim() ?? "";
}

/** A pair of numbers in a cell is one time in two parts, which CF cannot say. */
function isTimeColumn({ variable, scope }: Site): boolean {
  const [type, units] = [text(variable, "TCTYP"), text(variable, "TCUNI") || text(variable, "units")];
  if (!scope.rows || !isNumeric(variable.type.kind) || variable.dimensions[1]?.size === 2) return false;
  if (type) return type.toUpperCase() === "TIME" || timeScaleOf(type) !== undefined;
  if (/^TIME$/i.test(variable.name)) return true;
  return (
    TIME_COLUMN.test(variable.name) && (units ? timeStepOf(units) !== undefined : /GTI/i.test(scope.name))
  );
}

function ownTime({ variable }: Site, units: string): OwnTime {
  const keywords = Keywords.of(variable.attributes);
  if ((keywords.number("TCDLT") ?? 1) !== 1) throw new UnsupportedError("TCDLTn would rescale them");
  const offset = (keywords.number("TCRVL") ?? 0) - (keywords.number("TCRPX") ?? 0);
  return { type: keywords.text("TCTYP"), units, offset };
}

async function attributesFor(
  site: Site,
  root: Scope,
  context: Lowering,
): Promise<TimeAttributes | undefined> {
  const { variable, scope, path } = site;
  const units = text(variable, "units");
  const header = (): Keywords => timeHeaderOf(scope.rows ? scope : variable.origin ? variable : root, root);
  if (!units.includes("since")) {
    const own = (): OwnTime => ownTime(site, text(variable, "TCUNI") || units);
    return isTimeColumn(site) ? timeAttributes(site, header(), own, context) : undefined;
  }
  const [step = "", epoch = ""] = splitSince(units) ?? [];
  const numeric = isNumeric(variable.type.kind);
  const referred =
    numeric && /^(M?JD|DATE)REF/i.test(epoch)
      ? await timeAttributes(site, header(), () => ownTime(site, step), context)
      : undefined;
  if (referred) return referred;
  const calendar = text(variable, "calendar");
  const clock = clockOf(units, calendar);
  if (numeric && PLAINEST.test(units) && /^(noleap|all_leap|36[056]_day)$/i.test(calendar)) return undefined;
  if (numeric && typeof clock !== "string" && (await areDates(site, clock, context))) {
    if (PLAINEST.test(units)) return undefined;
    return [
      ["units", formatClock(clock)],
      ["calendar", "proleptic_gregorian"],
    ];
  }
  context.report("warning", path, `CF readers would fail on its units, ${units}, which go to ${AS_WRITTEN}`);
  return [
    ["units", timeStepOf(step)?.fits ?? units.slice(0, units.indexOf("since")).trim()],
    [AS_WRITTEN, units],
  ];
}

export async function lower(root: Scope, _rules: undefined, context: Lowering): Promise<CfTimeNote[]> {
  const one = async (site: Site): Promise<CfTimeNote[]> => {
    const { attributes } = site.variable;
    const wanted = await attributesFor(site, root, context);
    const written = wanted?.filter(([name]) => name === "units" || !attributes.has(name));
    if (!written) return [];
    const units = attributes.get("units");
    for (const [name, value] of written) attributes.set(name, textAttribute(value));
    context.report("changed", site.path, `its units are ${written[0][1]}`);
    return [{ path: site.path, units: units ? storeText(units) : null, written }];
  };
  return (await settleAll(sitesOf(root).map(one))).flat();
}

/** A column whose times are counted from the header's reference, and by how much an edit has moved its epoch. */
interface Counted {
  readonly site: Site;
  readonly clock: Clock;
  readonly moved: number;
  readonly restore: () => void;
}

/** The times that the header itself holds stay the instants that they were. */
function moveReference(table: Scope, root: Scope, seconds: number): boolean {
  const { attributes } = table;
  const header = timeHeaderOf(table, root);
  const { epoch, units } = timeFrameOf(header, { day: 0, seconds: 0 });
  const step = timeStepOf(units);
  if (!epoch || !step) return false;
  const moved = later(epoch, seconds);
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
function undo(site: Site, { units, written }: CfTimeNote): Counted | undefined {
  const { attributes } = site.variable;
  const given = new Map(written);
  const dropAdded = (): void => {
    for (const name of given.keys()) if (name !== "units") attributes.delete(name);
  };
  const setUnits = (attribute: Attribute | undefined): void =>
    void (attribute ? attributes.set("units", attribute) : attributes.delete("units"));
  const original = units === null ? undefined : restoreText(units);
  const clock = clockOf(text(site.variable, "units"), text(site.variable, "calendar"));
  const was = clockOf(given.get("units") ?? "", "proleptic_gregorian");
  if (typeof clock === "string" || typeof was === "string") {
    // A time that an edit has taken out of FITS's reach, as to another calendar, stays as CF has it.
    const visible = text(site.variable, "units");
    if (visible.includes("since")) return undefined;
    if (visible === given.get("units")) setUnits(original);
    dropAdded();
    return undefined;
  }
  const apart = secondsBetween(was.epoch, clock.epoch);
  const moved = Math.abs(apart) < 1e-6 ? 0 : apart;
  const restore = (): void => {
    const [scale, own] = [text(site.variable, "time_scale"), text(site.variable, "TCTYP")];
    if (scale && given.has("time_scale") && scale !== given.get("time_scale")) {
      if (timeScaleOf(own)) attributes.set("TCTYP", textAttribute(scale));
      else site.scope.attributes.set("TIMESYS", textAttribute(scale));
    }
    setUnits(clock.step === was.step ? original : textAttribute(clock.step.fits));
    if (clock.step !== was.step && attributes.has("TCUNI"))
      attributes.set("TCUNI", textAttribute(clock.step.fits));
    dropAdded();
  };
  if (given.has("time_scale") && site.scope.rows) return { site, clock, moved, restore };
  if (moved === 0 && clock.step === was.step) restore();
  return undefined;
}

export function raise(root: Scope, notes: CfTimeNote[], { report }: Raising): void {
  const sites = byPath(sitesOf(root));
  const counted = notes.flatMap((note) => {
    const site = sites.get(note.path);
    return (site && undo(site, note)) ?? [];
  });
  for (const table of new Set(counted.map(({ site }) => site.scope))) {
    const columns = counted.filter(({ site }) => site.scope === table);
    const [{ moved }] = columns;
    const together =
      columns.every((column) => column.moved === moved) && (moved === 0 || moveReference(table, root, moved));
    if (together && moved !== 0)
      report(
        "warning",
        columns[0].site.path,
        "its epoch was changed, and so is the reference time of its whole table",
      );
    for (const column of columns) {
      if (together || column.moved === 0) column.restore();
      else report("warning", column.site.path, "its epoch is no longer the table's, so it keeps CF's units");
    }
  }
}
