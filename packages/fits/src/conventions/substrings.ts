// The substring array convention: several strings in one character field, as in `40A8` or `100A:SSTR8/032`.
import { textOf, type Variable } from "@sciconv/model/internal";

/** Holds `8` or `8/032` on a column whose substrings are not simply a further dimension. */
export const SUBSTRING_ATTRIBUTE = "SSTR";

export function isSubstringRule(text: string | undefined): text is string {
  return /^[1-9]\d{0,8}(\/\d{1,3})?$/.test(text ?? "");
}

/** The shape of a field that is a whole number of fixed-length substrings: how many, and how wide. */
export function substringShape(repeat: number, rule: string | undefined): number[] | undefined {
  const width = Number(rule);
  return width < repeat && repeat % width === 0 ? [repeat / width, width] : undefined;
}

/**
 * Splits one cell of a column whose substrings are delimited, of variable length, or do not fill the field.
 * Other substring columns need no splitting: they are read as arrays of strings.
 */
export function substrings(column: Variable, cell: string): string[] {
  const rule = textOf(column.attributes.get(SUBSTRING_ATTRIBUTE));
  if (!isSubstringRule(rule)) return [cell];
  const [width, delimiter] = rule.split("/").map(Number);
  if (delimiter !== undefined) return cell === "" ? [] : cell.split(String.fromCharCode(delimiter));
  const field = column.type.kind === "text" ? column.type.width : undefined;
  const length = field === undefined ? Math.ceil(cell.length / width) : Math.floor(field / width);
  return Array.from({ length }, (_, index) => cell.slice(index * width, (index + 1) * width).trimEnd());
}
