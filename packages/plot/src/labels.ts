// Names, units and values, as people write them.
import { leafType, type Variable } from "@sciconv/model/internal";
import type { ModelCalendar } from "@sciconv/view/clock";
import { said } from "./sites.ts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const POWER = /(?<=[A-Za-z])(?:\*\*|\^)?(-?\d)(?=$|[\s./*])/g;
const DEGREES = /^deg(?:rees?)?_?(?:(e)(?:ast)?|(n)(?:orth)?)?$/i;
const MAX_NAME_LENGTH = 44;
/** The names that FITS images get if they have none. */
export const UNNAMED = /^(PRIMARY|HDU\d+)$/;

export function unitsText(units: string): string {
  const degrees = DEGREES.exec(units);
  if (degrees) return `°${(degrees[1] ?? degrees[2] ?? "").toUpperCase()}`;
  if (/^(1|none|unitless)$/i.test(units)) return "";
  if (/ since |^\(?1[0.e]/.test(units)) return units;
  return units.replace(POWER, (_, power: string) =>
    power.replace("-", "⁻").replace(/\d/, (digit) => SUPERSCRIPTS[Number(digit)]),
  );
}

export function withUnits(name: string, units: string): string {
  const text = unitsText(units);
  return text ? `${name} (${text})` : name;
}

export function nameOf(variable: Variable): string {
  const long = said(variable, "long_name") || said(variable, "standard_name");
  return long && long !== variable.name && long.length <= MAX_NAME_LENGTH
    ? long.replaceAll("_", " ")
    : variable.name;
}

export function quantityOf(variable: Variable): string {
  const name = nameOf(variable).replace(UNNAMED, "pixel value");
  return withUnits(
    leafType(variable.type).kind === "complex" ? `magnitude of ${name}` : name,
    said(variable, "units"),
  );
}

export function amountText(value: number, units: string): string {
  const text = unitsText(units);
  // Zeros in place of a frequency's last digits would look exact.
  const number =
    Math.abs(value) >= 1e6 && Math.abs(value) < 1e16 ? Math.round(value) : Number(value.toPrecision(7));
  return `${number}${text === "" || text.startsWith("°") ? "" : " "}${text}`;
}

/** Without the parts of a minute that are zero. */
export function timeText(milliseconds: number, calendar?: ModelCalendar): string {
  const time = Math.round(milliseconds);
  const text = calendar?.dateAt(time) ?? new Date(time).toISOString();
  return `${text.replace("T", " ").replace(/(:00)?\.000Z$|Z$/, "")} ${calendar ? `(${calendar.name})` : "UTC"}`;
}
