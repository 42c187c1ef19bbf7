// What binary and ASCII tables share: the names of the columns, and the keywords that belong to them.
import {
  type Attribute,
  type BlockReader,
  createVariable,
  type DataType,
  type Dimension,
  Namespace,
  type TableParts,
  type Variable,
  type WarningLog,
} from "@sciconv/model/internal";
import type { Header } from "../header/header.ts";
import { columnAttributeOf, isInertColumnAttribute } from "../header/keywords.ts";

export const MAX_COLUMNS = 999;

export interface Cells {
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly reader: BlockReader;
}

export interface ColumnContext {
  /** From 0. */
  readonly index: number;
  /** Filled in when the header is distributed. */
  readonly attributes: Map<string, Attribute>;
  warn(message: string): void;
}

interface TableOutline {
  readonly header: Header;
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly attributes?: Map<string, Attribute>;
  readonly warnings: WarningLog;
}

export function countColumns(header: Header): number {
  const count = header.integer("TFIELDS");
  if (count > MAX_COLUMNS) throw header.damaged(`TFIELDS cannot be ${count}`, header.find("TFIELDS"));
  return count;
}

/** TTYPEn where it is there and unique; else `col3`, or `FLUX_2`. */
function nameColumns(header: Header, count: number, names: Namespace): string[] {
  const stated = Array.from({ length: count }, (_, index) => header.text(`TTYPE${index + 1}`));
  const given = names.claimAll(stated.map((name, index) => name || `col${index + 1}`));
  for (const [index, name] of given.entries()) {
    header.claim(`TTYPE${index + 1}`, { spelled: name !== stated[index] });
    if (stated[index] && name !== stated[index]) {
      header.oddities.push(
        `column ${index + 1} shares the name ${stated[index]} with another, and is read as ${name}`,
      );
    }
  }
  return given;
}

/** The axes of a column's cells, numbered fastest first as in TDIMn. */
export function cellAxes(stem: string, shape: readonly number[], names: Namespace): Dimension[] {
  return shape.map((size, axis) => ({
    name: names.claim(shape.length > 1 ? `${stem}${shape.length - axis}` : stem),
    size,
    anonymous: true,
  }));
}

export function assembleTable(outline: TableOutline, cellsOf: (column: ColumnContext) => Cells): TableParts {
  const { header, name, warnings, attributes = new Map<string, Attribute>() } = outline;
  // Dimensions share the columns' namespace, since netCDF ties a variable to the dimension of its name.
  const names = new Namespace();
  const columnNames = nameColumns(header, outline.columns, names);
  const rows: Dimension = { name: names.claim("row"), size: outline.rows, anonymous: true };
  const dimensions = [rows];
  const columnAttributes = columnNames.map(() => new Map<string, Attribute>());

  const columns = columnNames.map((column, index): Variable => {
    const warn = (message: string): void => warnings.add(`/${name}/${column}`, message);
    const { type, shape, reader } = cellsOf({ index, attributes: columnAttributes[index], warn });
    const cell = cellAxes(`${column}_${type.kind === "bit" ? "bit" : "dim"}`, shape, names);
    dimensions.push(...cell);
    return createVariable({
      name: column,
      type,
      dimensions: [rows, ...cell],
      attributes: columnAttributes[index],
      reader,
    });
  });

  for (const card of header.cards) {
    const owner =
      header.find(card.keyword) === card && !header.isClaimed(card)
        ? columnAttributeOf(card.keyword)
        : undefined;
    const into = owner && columnAttributes[owner.column - 1];
    if (into)
      header.claim(card.keyword, {
        as: [into, owner.name, card.attribute],
        inert: isInertColumnAttribute(owner.name),
      });
  }
  header.distribute(attributes);
  return { name, rows, dimensions, columns, attributes };
}
