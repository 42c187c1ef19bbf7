// The cards that describe one column.
import {
  type Attribute,
  leafType,
  misfit,
  textAttribute,
  textOf,
  type VariableParts,
} from "@sciconv/model/internal";
import { isSubstringRule, SUBSTRING_ATTRIBUTE } from "../conventions/substrings.ts";
import { derived, type Slot } from "../header/compose.ts";
import { DERIVED, INERT } from "../header/header.ts";
import { columnKeywordOf, isInertColumnAttribute, suitsColumnKeyword } from "../header/keywords.ts";
import type { Recalled } from "../notes.ts";
import { columnKeywords, impliedPackingSlots, packingSlot, packingValue } from "../packing.ts";

type Column = Pick<VariableParts, "name" | "type" | "attributes">;

/** The number that a column had in the original table, or 0. */
export function formerNumber(column: Column, recalled: Recalled | undefined): number {
  return (recalled?.columns?.indexOf(column.name) ?? -1) + 1;
}

/** FITS 4.0, table 20: the display formats that suit each type. */
function suitsDisplay(column: Column, { value }: Attribute): boolean {
  const { kind } = leafType(column.type);
  const [, code, width, digits = "0"] =
    /^([A-Z]+)([1-9]\d*)(?:\.(\d+))?(?:E[1-9]\d*)?$/.exec(String(value)) ?? [];
  const reals = ["F", "E", "EN", "ES", "G", "D"];
  if (kind === "text" || kind === "boolean") return value === `${kind === "text" ? "A" : "L"}${width}`;
  if (reals.includes(code))
    return String(value).includes(".") && Number(width) >= Number(digits) + (code === "F" ? 1 : 5);
  return (
    ["I", "B", "O", "Z"].includes(code) && !/float|complex/.test(kind) && Number(width) >= Number(digits)
  );
}

/** The substring rule that a text column's TFORMn should state. */
export function substringRuleOf({ type, attributes }: Column): string | undefined {
  const rule = textOf(attributes.get(SUBSTRING_ATTRIBUTE));
  return type.kind === "text" && isSubstringRule(rule) ? rule : undefined;
}

function idOf(name: string, keyword: string): string {
  return DERIVED + (isInertColumnAttribute(name) ? INERT : "") + keyword;
}

/** Whether a column's attribute has a keyword of its own, such as TUNITn or TLMINn. */
export function hasColumnKeyword(column: Column, name: string, recalled: Recalled | undefined): boolean {
  const attribute = column.attributes.get(name);
  if (!attribute || packingValue(column, name)) return attribute !== undefined;
  if (name === SUBSTRING_ATTRIBUTE) return substringRuleOf(column) !== undefined;
  const former = columnKeywordOf(name, formerNumber(column, recalled));
  if (former && recalled?.memory.find(idOf(name, former))) return true;
  if (!columnKeywordOf(name, 999) || !suitsColumnKeyword(name, attribute)) return false;
  return name !== "TDISP" || suitsDisplay(column, attribute);
}

/** `format` are the cards that say how the column is stored. */
export function columnSlots(
  column: Column,
  number: number,
  format: readonly Slot[],
  recalled: Recalled | undefined,
): Slot[] {
  const former = formerNumber(column, recalled);
  const keywords = columnKeywords(number);
  const attributeSlot = ([name, value]: [string, Attribute]): Slot => {
    const keyword = hasColumnKeyword(column, name, recalled) ? columnKeywordOf(name, number) : undefined;
    const slot =
      packingSlot(column, name, keywords) ??
      (keyword ? derived(keyword, value, { id: idOf(name, keyword) }) : undefined);
    if (!slot)
      throw misfit(`attribute ${name} of column ${column.name}`, "FITS has no column keyword for it");
    return slot;
  };
  const own = [...column.attributes]
    .filter(([name]) => name !== SUBSTRING_ATTRIBUTE || !substringRuleOf(column))
    .map(attributeSlot);
  const nameless = former > 0 && !recalled?.memory.find(`${DERIVED}TTYPE${former}`);
  const slots = [
    // A column that had no name, or a shared one, gets that back as long as it has not been renamed.
    ...(nameless
      ? []
      : [derived(`TTYPE${number}`, textAttribute(column.name), { accepts: () => former > 0 })]),
    ...format,
    ...impliedPackingSlots(column, keywords),
    ...own,
  ];
  // The notes know a card by the number that its column had then.
  return slots.map((slot) => ({
    ...slot,
    id: slot.id.replace(/\d+([A-Z]?)$/, former ? `${former}$1` : `+${number}$1`),
  }));
}
