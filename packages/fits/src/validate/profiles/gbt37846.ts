// GB/T 37846-2019, the archive format for space-based high-energy astronomy, where it is stricter than FITS 4.0.
import { quoted } from "@sciconv/model/internal";
import type { Hdu } from "../hdu.ts";
import { isDatetime, isOldDate } from "../header/dates.ts";
import { isContinued } from "../header/entry.ts";
import type { Rule } from "../rules.ts";
import { ANY_HDU, CLASSES, type Demand } from "./gbt37846-keywords.ts";
import type { Profile } from "./profile.ts";

const MAX_STRING = 68;

function shall(section: string): Rule {
  return { severity: "error", clause: `GB/T 37846-2019 section ${section}` };
}

function checkRecords(hdu: Hdu): void {
  for (const entry of hdu.entries) {
    const { keyword, text } = entry;
    if (text !== undefined && isContinued(entry)) {
      // The standard has no CONTINUE, so its readers see only the first record.
      if (text.length > MAX_STRING)
        hdu.report(
          shall("8.4"),
          `the string has ${text.length} characters, but at most ${MAX_STRING} are allowed`,
          entry,
        );
      else hdu.report({ ...shall("8.4"), severity: "warning" }, "a string should lie in one record", entry);
    }
    if (!keyword.startsWith("DATE") || text === undefined) continue;
    // Other malformed dates break FITS 4.0 already.
    if (isOldDate(text) || (isDatetime(text) ? /^[+-]/.test(text) : !/\d/.test(text))) {
      const rule = shall(keyword === "DATE" ? "A.2.1" : "A.2.2");
      hdu.report(rule, `${quoted(text)} is not of the form YYYY-MM-DD[Thh:mm:ss[.s]]`, entry);
    }
  }
}

function checkDemand(hdu: Hdu, demand: Demand, section: string, owner?: string): void {
  const { names, type, choices, fraction, need } = demand;
  const rule = shall(section);
  const entries = [...hdu.matching(demand.pattern)].map(([entry]) => entry);
  if (entries.length === 0 && need !== "optional") {
    const position = {
      keyword: names.split(" ")[0].replaceAll("#", "n").replace("@", "i"),
      offset: hdu.offset,
    };
    // The keyword is in the message so that the cap on like findings hides none of them.
    if (need === "always") hdu.report(rule, `${owner} must have ${position.keyword}`, position);
    else
      hdu.report(
        { ...rule, severity: "advice" },
        `${owner} must have ${position.keyword} where it applies`,
        position,
      );
  }
  for (const entry of entries) {
    if (!type.includes(entry.type) && !hdu.expectType(entry, type[0], rule)) continue;
    const { text, number = 0 } = entry;
    // String values are not case-sensitive (section 8.4).
    if (text !== undefined && choices && !choices.includes(text.toUpperCase()))
      hdu.report(rule, `the value is ${quoted(text)}, but must be ${choices.join(" or ")}`, entry);
    if (fraction && (number < 0 || number > 1))
      hdu.report(rule, `the value is ${entry.token}, but must lie between 0 and 1`, entry);
  }
}

function checkClasses(hdu: Hdu): void {
  const value = (keyword: string): string => hdu.text(keyword)?.toUpperCase() ?? "";
  // A primary header without data often repeats the class of the extension that follows it.
  const classes = hdu.number("NAXIS") ? CLASSES.filter(({ recognises }) => recognises(value)) : [];
  const seen = new Set<string>();
  for (const { name, section, demands, table } of classes) {
    if (table && hdu.kind !== "binary-table") hdu.report(shall(section), `${name} must be a binary table`);
    for (const demand of demands.filter(({ names }) => !seen.has(names))) {
      seen.add(demand.names);
      checkDemand(hdu, demand, section, name);
    }
  }
  for (const [section, demands] of ANY_HDU) {
    for (const demand of demands) if (!seen.has(demand.names)) checkDemand(hdu, demand, section);
  }
}

export const gbt37846: Profile = {
  forbids: {
    notSimple: shall("5.2.1"),
    simpleSpecialRecords: shall("7"),
    overlappingFields: shall("6.2.2.2"),
    impliedPoint: shall("6.2.2.2"),
    blanksAfterReal: shall("6.2.2.2"),
    controlsBetweenFields: shall("6.2.2.2"),
    offsetOfEmptyArray: shall("6.2.3.2.2"),
    noLongestArray: shall("6.2.3.3"),
    arrayShorterThanTdim: shall("A.2.7"),
    fractionalLimit: shall("A.3.8"),
  },
  check(hdu) {
    checkRecords(hdu);
    checkClasses(hdu);
  },
};
