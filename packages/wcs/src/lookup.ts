// Finds and reads the arrays of -TAB axes (Greisen and others 2006, section 6.2).
import {
  type Attributes,
  createVariable,
  decode,
  isNumeric,
  product,
  shapeOf,
  textOf,
  UnsupportedError,
  type VariableParts,
} from "@sciconv/model/internal";
import type { Keywords } from "./keywords/keywords.ts";

/** The arrays are held whole. */
const MAX_VALUES = 1 << 24;

export interface LookupTable {
  readonly name: string;
  readonly attributes: Attributes;
  readonly columns: readonly VariableParts[];
}

export interface Cell {
  /** Fastest first, as in TDIMn. */
  readonly sizes: readonly number[];
  readonly values: Float64Array;
}

function sameName(a: string | undefined, b: string): boolean {
  return a?.trim().toUpperCase() === b.toUpperCase();
}

function tableFor(keywords: Keywords, axis: number, tables: readonly LookupTable[]): LookupTable {
  const name = keywords.text(`PS${axis + 1}_0`);
  const [version, level] = [1, 2].map((m) => keywords.number(`PV${axis + 1}_${m}`) ?? 1);
  const found = tables.find(({ name: own, attributes }) => {
    const number = (keyword: string): number => Number(attributes.get(keyword)?.value ?? 1);
    const called =
      sameName(textOf(attributes.get("EXTNAME")) ?? own, name) || sameName(own, `${name}_${version}`);
    return called && number("EXTVER") === version && number("EXTLEVEL") === level;
  });
  if (!found) throw new UnsupportedError(`the table '${name}' that -TAB refers to is not there`);
  return found;
}

/** The cell that PSi_m names: 1 is the coordinates, and 2 the index. */
export async function readCell(
  keywords: Keywords,
  axis: number,
  m: number,
  tables: readonly LookupTable[],
  signal: AbortSignal | undefined,
): Promise<Cell> {
  const table = tableFor(keywords, axis, tables);
  const name = keywords.text(`PS${axis + 1}_${m}`);
  const column = table.columns.find((candidate) => sameName(candidate.name, name));
  const [rows, ...shape] = column ? shapeOf(column) : [];
  if (!column || rows !== 1 || !isNumeric(column.type.kind))
    throw new UnsupportedError(`-TAB needs one row of numbers in the column '${name}' of ${table.name}`);
  if (product(shape) > MAX_VALUES) throw new UnsupportedError(`a -TAB array may have ${MAX_VALUES} values`);
  const variable = createVariable(column);
  const physical = decode(variable, await variable.read({ signal })) as ArrayLike<number | bigint>;
  return { sizes: shape.toReversed(), values: Float64Array.from(physical, Number) };
}
