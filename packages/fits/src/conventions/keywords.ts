// Keywords that stand elsewhere than in their own header: INHERIT, and the Green Bank convention
// (FITS 4.0, appendices K and L).
import { type AttributeValue, decode, isNumeric, type Table, type Variable } from "@sciconv/model/internal";
import type { Header } from "../header/header.ts";
import { isCommentary, isStructural } from "../header/keywords.ts";

function ownValue(header: Header, name: string): AttributeValue | undefined {
  const card = header.cards.find(
    ({ keyword, form }) => form !== "commentary" && keyword.toUpperCase() === name,
  );
  return card?.attribute.value;
}

/** `primary` is undefined for the primary header itself. */
export function keywordValue(
  header: Header,
  primary: Header | undefined,
  keyword: string,
): AttributeValue | undefined {
  const name = keyword.toUpperCase();
  const own = ownValue(header, name);
  const inheritable =
    !isCommentary(name) && (!isStructural(name) || name === "BUNIT") && !/^EXT(NAME|VER|LEVEL)$/.test(name);
  return own === undefined && primary && inheritable && header.isTrue("INHERIT")
    ? ownValue(primary, name)
    : own;
}

export function columnNamed(table: Table | undefined, name: string): Variable | undefined {
  return table?.columns.find((column) => column.name.toUpperCase() === name.toUpperCase());
}

/** One cell as a keyword would give it: physical, and null if undefined. */
export async function cellValue(column: Variable, row: number): Promise<AttributeValue> {
  const start = column.shape.map((_, axis) => (axis ? 0 : row));
  const cell = decode(column, await column.read({ start, count: column.shape.with(0, 1) }));
  const values = "offsets" in cell ? cell.values : cell;
  if (!("length" in values)) return null;
  if (column.shape.length > 1 || values.length !== 1 || column.type.kind === "ragged") return values;
  const [value] = values;
  if (column.type.kind === "boolean") return value === -1 ? null : value === 1;
  return isNumeric(column.type.kind) && Number.isNaN(value) ? null : value;
}
