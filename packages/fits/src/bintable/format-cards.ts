// TFORMn and TDIMn for a column of a binary table.
import { textAttribute, textOf, type Variable } from "@sciconv/model/internal";
import { substringShape } from "../conventions/substrings.ts";
import type { Card } from "../header/card.ts";
import { derived, type Slot } from "../header/compose.ts";
import { type ColumnFormat, dimensionsText, formatText, parseDimensions, parseFormat } from "./format.ts";

function saysFormat(card: Card, format: ColumnFormat): boolean {
  const stated = parseFormat(textOf(card.attribute) ?? "");
  const roomy = stated?.longest === undefined || stated.longest >= (format.longest ?? 0);
  const alike = (["code", "repeat", "descriptor", "substrings"] as const).every(
    (part) => stated?.[part] === format[part],
  );
  return alike && roomy;
}

/** `former` is the column's format in the original, whose substring rule stays while it is still true. */
export function formatSlots(
  column: Variable,
  number: number,
  wanted: ColumnFormat,
  former: ColumnFormat | undefined,
): Slot[] {
  const cell = column.shape.slice(1);
  const shape = column.type.kind === "text" ? [...cell, column.type.width ?? 0] : cell;
  const keepsRule = wanted.code === "A" && !wanted.descriptor && Number(former?.substrings) === shape.at(-1);
  const format = keepsRule ? { ...wanted, substrings: wanted.substrings ?? former?.substrings } : wanted;
  const slots = [
    derived(`TFORM${number}`, textAttribute(formatText(format)), {
      accepts: (card) => saysFormat(card, format),
    }),
  ];
  if (format.descriptor || shape.length === 0) return slots;
  // TFORMn alone already says "a string", "a vector of several" or "a vector of substrings".
  const flat = cell.length === 0 || (shape.length === 1 && format.repeat !== 1);
  const implied = flat || String(substringShape(format.repeat, format.substrings)) === String(shape);
  const accepts = (card: Card): boolean =>
    String(parseDimensions(textOf(card.attribute) ?? "")) === String(shape);
  return [
    ...slots,
    derived(`TDIM${number}`, textAttribute(dimensionsText(shape)), {
      accepts,
      rank: implied ? "optional" : undefined,
    }),
  ];
}
