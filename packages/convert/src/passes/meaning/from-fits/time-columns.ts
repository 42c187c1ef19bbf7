// Gives columns of FITS times CF's units, and keeps CF readers from stumbling over other units with a "since".
import { isNumeric, settleAll, textAttribute, UnsupportedError } from "@sciconv/model/internal";
import { clockOf, formatClock, Keywords, splitSince, timeScaleOf, timeStepOf } from "@sciconv/wcs/time";
import { textIn } from "../../../attributes.ts";
import { type Scope, type Site, sitesOf } from "../../../draft.ts";
import { storeText } from "../../attributes/units.ts";
import type { Lowering } from "../../pass.ts";
import type { CfTimeNote } from "../index.ts";
import { areDates, type OwnTime, type TimeAttributes, timeAttributes } from "./clock.ts";
import { TIME_COLUMN, timeHeaderOf } from "./time-header.ts";

/** What every CF reader takes as it is. */
const PLAINEST = /^(day|hour|minute|second)s since \d+-\d+-\d+([ T]\d+:\d+(:\d+(\.\d+)?)?)?Z?$/;
const AS_WRITTEN = "original_units";

/** A pair of numbers in a cell is one time in two parts, which CF cannot say. */
function isTimeColumn({ variable, scope }: Site): boolean {
  const [type, units] = [textIn(variable, "TCTYP"), textIn(variable, "TCUNI") || textIn(variable, "units")];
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
  const units = textIn(variable, "units");
  const header = (): Keywords => timeHeaderOf(scope.rows ? scope : variable.origin ? variable : root, root);
  if (!units.includes("since")) {
    const own = (): OwnTime => ownTime(site, textIn(variable, "TCUNI") || units);
    return isTimeColumn(site) ? timeAttributes(site, header(), own, context) : undefined;
  }
  const [step = "", epoch = ""] = splitSince(units) ?? [];
  const numeric = isNumeric(variable.type.kind);
  const referred =
    numeric && /^(M?JD|DATE)REF/i.test(epoch)
      ? await timeAttributes(site, header(), () => ownTime(site, step), context)
      : undefined;
  if (referred) return referred;
  const calendar = textIn(variable, "calendar");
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
