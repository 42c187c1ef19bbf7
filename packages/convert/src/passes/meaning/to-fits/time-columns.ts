// Moves the epoch of CF times from a column's units into its table's time keywords.
import { isNumeric, textAttribute } from "@sciconv/model/internal";
import { type Clock, secondsBetween } from "@sciconv/wcs/time";
import { textIn } from "../../../attributes.ts";
import { byName, type Scope, type Site, scopesOf, segment } from "../../../draft.ts";
import { restoreText, storeText } from "../../attributes/units.ts";
import type { Lowering, Raising } from "../../pass.ts";
import { TIME_COLUMN } from "../from-fits/time-header.ts";
import type { FitsTimeNote } from "../index.ts";
import { setKeywords } from "../keywords.ts";
import {
  clockIn,
  editedTimes,
  isTimeKeyword,
  scaleOf,
  timeKeywords,
  timesDiffer,
  watchLeapSeconds,
} from "./clock.ts";

const TYPE = "TCTYP";

async function lowerTable(table: Scope, path: string, context: Lowering): Promise<FitsTimeNote | undefined> {
  const timed: { site: Site; clock: Clock; scale: string }[] = [];
  for (const variable of table.variables) {
    const site = { variable, scope: table, path: path + segment(variable.name) };
    const clock = isNumeric(variable.type.kind) ? clockIn(variable) : undefined;
    if (typeof clock === "string")
      context.report("warning", site.path, `its times are kept as they are: ${clock}`);
    else if (clock && !variable.attributes.has(TYPE))
      timed.push({ site, clock, scale: await scaleOf(site, clock, context) });
  }
  // A header has one reference time. Other columns keep their own, in their units.
  const leader = timed.find(({ site }) => /^time$/i.test(site.variable.name)) ?? timed[0];
  if (!leader) return undefined;
  const sharing = timed.filter(
    ({ clock, scale }) => scale === leader.scale && secondsBetween(clock.epoch, leader.clock.epoch) === 0,
  );
  const misread = table.variables.some(
    (column) => TIME_COLUMN.test(column.name) && isNumeric(column.type.kind) && clockIn(column) === undefined,
  );
  if (misread || [...table.attributes.keys()].some(isTimeKeyword)) return undefined;

  const keywords = timeKeywords(leader.clock, leader.scale);
  setKeywords(table.attributes, keywords);
  // Readers know no other column of pairs than the two parts of one time, so bounds keep their units.
  const columns = sharing.filter(({ site }) => site.variable.dimensions.length === 1);
  return {
    path,
    keywords,
    columns: columns.map(({ site, clock, scale }) => {
      const { attributes, name } = site.variable;
      const units = storeText(attributes.get("units") ?? textAttribute(""));
      if (scale === "UTC") watchLeapSeconds(site, clock, context);
      attributes.set("units", textAttribute(clock.step.fits)).set(TYPE, textAttribute("TIME"));
      context.report("changed", site.path, `its times count from the table's MJDREF, in ${scale}`);
      return [name, units, clock.step.fits];
    }),
  };
}

export async function lower(root: Scope, _rules: undefined, context: Lowering): Promise<FitsTimeNote[]> {
  const notes: FitsTimeNote[] = [];
  for (const [path, scope] of scopesOf(root)) {
    const note = scope.rows && (await lowerTable(scope, path, context));
    if (note) notes.push(note);
  }
  return notes;
}

export function raise(root: Scope, notes: FitsTimeNote[], { stale }: Raising): void {
  const scopes = new Map(scopesOf(root));
  for (const { path, keywords, columns } of notes) {
    const table = scopes.get(path);
    if (!table) continue;
    const variables = byName(table.variables);
    let used = true;
    for (const [name, original, given] of columns) {
      const variable = variables.get(name);
      if (!variable) continue;
      const units = textIn(variable, "units");
      const edited = units !== given || timesDiffer(table.attributes, keywords);
      const attributes = edited
        ? editedTimes(table.attributes, keywords, units)
        : [["units", restoreText(original)] as const];
      for (const [key, attribute] of attributes ?? []) variable.attributes.set(key, attribute);
      if (textIn(variable, TYPE) === "TIME") variable.attributes.delete(TYPE);
      if (attributes || clockIn(variable)) continue;
      used = false;
      stale(path + segment(name), "its units and the time keywords no longer give a CF time");
    }
    for (const name of used ? [...table.attributes.keys()] : [])
      if (isTimeKeyword(name)) table.attributes.delete(name);
  }
}
