// The text of one column's cells.
import {
  type Batch,
  type Block,
  decodeLatin1,
  isInteger,
  isNumeric,
  numbersOf,
  packed,
  type Surveyor,
  scalarsOf,
  UnsupportedError,
  type Variable,
} from "@sciconv/model/internal";

import { DERIVED } from "../header/header.ts";
import type { Recalled } from "../notes.ts";
import { formerNumber } from "../table/column-cards.ts";
import {
  type FieldFormat,
  type FieldValue,
  type NumberField,
  parseField,
  parseFieldFormat,
} from "./field.ts";
import { laneOf, Styles, spellLike, spellPlainly } from "./spelling.ts";

export const USUAL_MARKER = "NULL";

export interface TextColumn {
  readonly column: Variable;
  readonly format: FieldFormat;
  /** It has the format that it had in the original. */
  readonly unchanged: boolean;
  /** Some cell is undefined, and only TNULLn can say so. */
  readonly needsMarker: boolean;
  /** The cells of a block that starts at row `first`. */
  spell(block: Block, first: number, batch: Batch): string[];
}

function valuesOf(column: Variable, block: Block, batch: Batch): FieldValue[] {
  const kind = isNumeric(column.type.kind) ? column.type.kind : "float64";
  const [fill] = isInteger(kind) ? scalarsOf(column.attributes.get("_FillValue")) : [];
  return Array.from<number | bigint>(numbersOf(block, kind, batch)).map((value) => {
    if (value === fill || Number.isNaN(value)) return null;
    return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  });
}

function stringColumn(column: Variable, width: number, former: FieldFormat | undefined): TextColumn {
  const spell = (block: Block, _first: number, batch: Batch): string[] => {
    const text = decodeLatin1(packed(block, batch));
    return Array.from({ length: text.length / width }, (_, row) =>
      text
        .slice(row * width, (row + 1) * width)
        .split("\0")[0]
        .padEnd(width),
    );
  };
  return {
    column,
    format: { code: "A", width, decimals: 0 },
    unchanged: former?.code === "A" && former.width === width,
    needsMarker: false,
    spell,
  };
}

/** Looks at every value, to keep the original format if they all still fit it, or else to find a width. */
export async function measureColumn(
  column: Variable,
  recalled: Recalled | undefined,
  survey: Surveyor,
): Promise<TextColumn> {
  const number = formerNumber(column, recalled);
  const remembered = (stem: string): unknown =>
    recalled?.memory.find(`${DERIVED}${stem}${number}`)?.card?.attribute.value;
  const former = recalled?.ascii && parseFieldFormat(String(remembered("TFORM")));
  const { type } = column;
  if (type.kind === "text") return stringColumn(column, type.width ?? 0, former);

  const integers = isInteger(type.kind);
  const stated = recalled?.ascii ? remembered("TNULL") : undefined;
  const marker = String(stated ?? USUAL_MARKER).trim();
  const alike = former && former.code !== "A" && (former.code === "I") === integers ? former : undefined;
  const old: NumberField = { ...(alike ?? { code: integers ? "I" : "D", width: 0, decimals: 0 }), marker };
  const styles = new Styles(recalled?.ascii?.fields[number - 1]?.[1] ?? [], (sample) =>
    laneOf(parseField(sample, old)),
  );
  const inOldStyle = (value: FieldValue, row: number): string | undefined =>
    spellLike(styles.at(row, laneOf(value)), value, old) ?? spellLike(styles.at(row, 0), value, old);

  let longest = 1;
  let needsMarker = false;
  let fits = alike !== undefined;
  await survey.blocks(column, (block, batch, first) => {
    for (const [index, value] of valuesOf(column, block, batch).entries()) {
      const styled = inOldStyle(value, first + index);
      const text = styled ?? spellPlainly(value, old);
      if (text === undefined)
        throw new UnsupportedError(`an ASCII table cannot hold ${value}`, {
          place: `column ${column.name}, row ${first + index + 1}`,
          hint: "Without its XTENSION attribute, the table is written as a binary one.",
        });
      longest = Math.max(longest, text.length);
      fits &&= text.length <= old.width;
      needsMarker ||= value === null && text.trim() === marker;
    }
  });
  const format: FieldFormat =
    fits && alike
      ? alike
      : {
          code: integers ? "I" : "D",
          width: Math.max(longest, integers ? 1 : 3),
          decimals: alike?.decimals ?? 1,
        };
  const spell = (block: Block, first: number, batch: Batch): string[] =>
    valuesOf(column, block, batch).map((value, index) => {
      const text = inOldStyle(value, first + index) ?? spellPlainly(value, old) ?? "";
      return value === null ? text.padEnd(format.width) : text.padStart(format.width);
    });
  return { column, format, unchanged: fits, needsMarker, spell };
}
