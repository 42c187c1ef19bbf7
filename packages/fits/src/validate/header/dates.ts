// Date strings (FITS 4.0, sections 4.4.2.1, 4.4.2.2 and 9.1.1).
import { quoted } from "@sciconv/model/internal";
import type { Hdu } from "../hdu.ts";
import { must, should } from "../rules.ts";

const DATETIME = /^(\d{4}|[+-]\d{5})-(\d\d)-(\d\d)(?:T(?:[01]\d|2[0-3]):[0-5]\d:(?:[0-5]\d|60)(?:\.\d+)?)?$/;
const OLD_DATE = /^(\d\d)\/(\d\d)\/(\d\d)$/;
const RESERVED_DATE = /^DATE(-OBS|-AVG|-BEG|-END|REF)?$/;

function isDay(year: number, month: number, day: number): boolean {
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

export function isDatetime(text: string): boolean {
  const [year, month, day] = DATETIME.exec(text)?.slice(1).map(Number) ?? [];
  return isDay(year, month, day);
}

export function isOldDate(text: string): boolean {
  const [day, month, year] = OLD_DATE.exec(text)?.slice(1).map(Number) ?? [];
  return isDay(1900 + year, month, day);
}

export function checkDates(hdu: Hdu): void {
  for (const entry of hdu.entries) {
    const { keyword, text, type } = entry;
    if (!keyword.startsWith("DATE")) continue;
    const section = keyword === "DATE" ? "4.4.2.1" : "4.4.2.2";
    // Any other DATExxxx is bound by the rule only if it holds a date, and a date has digits.
    const bound = RESERVED_DATE.test(keyword) || (type !== "none" && /\d/.test(text ?? entry.token));
    const rule = (bound ? must : should)(section);
    if (!hdu.expectType(entry, "string", rule) || text === undefined || isDatetime(text)) continue;
    if (!isOldDate(text))
      hdu.report(rule, `${quoted(text)} is not a date of the form YYYY-MM-DD[Thh:mm:ss[.s]]`, entry);
    else if (text[6] === "0")
      hdu.report(
        should(section),
        `${quoted(text)} lies in 19${text.slice(6)}; a later year needs four digits`,
        entry,
      );
  }
}
