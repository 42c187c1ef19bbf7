// The cards that describe one column.
import {
  type Attribute,
  leafType,
  textAttribute,
  textOf,
  type Variable,
  type VariableParts,
} from "@sciconv/model/internal";
import type { Card } from "../header/card.ts";
import { derived, misfit, type Slot } from "../header/compose.ts";
import { DERIVED, INERT } from "../header/header.ts";
import { columnKeywordOf, isInertColumnAttribute, suitsColumnKeyword } from "../header/keywords.ts";
import type { Recalled } from "../notes.ts";
import { columnKeywords, impliedPackingSlots, packingSlot, packingValue } from "../packing.ts";
import { type ColumnFormat, dimensionsText, formatText, parseDimensions, parseFormat } from "./format.ts";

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

function idOf(name: string, keyword: string): string {
  return DERIVED + (isInertColumnAttribute(name) ? INERT : "") + keyword;
}

/** Whether a column's attribute has a keyword of its own, such as TUNITn or TLMINn. */
export function hasColumnKeyword(column: Column, name: string, recalled: Recalled | undefined): boolean {
  const attribute = column.attributes.get(name);
  if (!attribute || packingValue(column, name)) return attribute !== undefined;
  const former = columnKeywordOf(name, formerNumber(column, recalled));
  if (former && recalled?.memory.find(idOf(name, former))) return true;
  if (!columnKeywordOf(name, 999) || !suitsColumnKeyword(name, attribute)) return false;
  return name !== "TDISP" || suitsDisplay(column, attribute);
}

function saysFormat(card: Card, format: ColumnFormat): boolean {
  const stated = parseFormat(textOf(card.attribute) ?? "");
  const roomy = stated?.longest === undefined || stated.longest >= (format.longest ?? 0);
  return (
    stated?.code === format.code &&
    stated.repeat === format.repeat &&
    stated.descriptor === format.descriptor &&
    roomy
  );
}

function dimensionSlots(column: Variable, number: number, format: ColumnFormat): Slot[] {
  if (format.descriptor) return [];
  const cell = column.shape.slice(1);
  const shape = column.type.kind === "text" ? [...cell, column.type.width ?? 0] : cell;
  // TFORMn alone already says "a scalar", "a string" or "a vector of several".
  const implied = cell.length === 0 || (shape.length === 1 && format.repeat !== 1);
  if (shape.length === 0) return [];
  const accepts = (card: Card): boolean =>
    String(parseDimensions(textOf(card.attribute) ?? "")) === String(shape);
  return [
    derived(`TDIM${number}`, textAttribute(dimensionsText(shape)), {
      accepts,
      rank: implied ? "optional" : undefined,
    }),
  ];
}

export function columnSlots(
  column: Variable,
  number: number,
  format: ColumnFormat,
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
  const own = [...column.attributes].map(attributeSlot);
  const nameless = former > 0 && !recalled?.memory.find(`${DERIVED}TTYPE${former}`);
  const slots = [
    // A column that had no name, or a shared one, gets that back as long as it has not been renamed.
    ...(nameless
      ? []
      : [derived(`TTYPE${number}`, textAttribute(column.name), { accepts: () => former > 0 })]),
    derived(`TFORM${number}`, textAttribute(formatText(format)), {
      accepts: (card) => saysFormat(card, format),
    }),
    ...dimensionSlots(column, number, format),
    ...impliedPackingSlots(column, keywords),
    ...own,
  ];
  // The notes know a card by the number that its column had then.
  return slots.map((slot) => ({
    ...slot,
    id: slot.id.replace(/\d+([A-Z]?)$/, former ? `${former}$1` : `+${number}$1`),
  }));
}
