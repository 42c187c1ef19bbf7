// A BINTABLE extension as a table of the model (FITS 4.0, section 7.3).
import {
  type Attribute,
  type BlockReader,
  createVariable,
  DamagedInputError,
  type DataType,
  type Dimension,
  emptyReader,
  itemSize,
  mapElements,
  Namespace,
  product,
  splitElements,
  type TableParts,
  type Variable,
  type WarningLog,
} from "@sciconv/model/internal";
import type { Header } from "../header/header.ts";
import { columnAttributeOf, isInertColumnAttribute } from "../header/keywords.ts";
import { columnKeywords, flipSigns, isShifted, readPacking } from "../packing.ts";
import { decodeBitCells, decodeLogicals } from "./cells.ts";
import { bytesInRow, parseDimensions, typeOfCode } from "./format.ts";
import { rowReader, type StoredColumn, type TableLayout } from "./layout.ts";
import { listReader } from "./lists.ts";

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

/** The shape of a fixed-size cell in C order. For text, the last size is the width. */
function cellShape(header: Header, { number, format }: StoredColumn): number[] {
  const keyword = `TDIM${number}`;
  const stated = parseDimensions(header.text(keyword) ?? "");
  if (stated && product(stated) === format.repeat) {
    header.claim(keyword, { spelled: true });
    return stated;
  }
  if (header.find(keyword)) {
    header.oddities.push(
      `${keyword} does not describe the ${format.repeat} items of TFORM${number}; the cell is read as flat`,
    );
  }
  return format.repeat === 1 && format.code !== "A" ? [] : [format.repeat];
}

interface Cells {
  readonly type: DataType;
  readonly shape: readonly number[];
  readonly reader: BlockReader;
}

function storedCells(layout: TableLayout, column: StoredColumn, item: DataType): Cells {
  const { format } = column;
  if (format.descriptor) {
    const type: DataType =
      item.kind === "char" ? { kind: "text", padding: "blank" } : { kind: "ragged", element: item };
    return format.repeat
      ? { type, shape: [], reader: listReader(layout, column) }
      : { type, shape: [0], reader: emptyReader(type) };
  }
  const shape = cellShape(layout.hdu.header, column);
  if (item.kind === "bit") {
    const cells = mapElements(
      rowReader(layout, column, [], bytesInRow(format)),
      decodeBitCells(format.repeat),
    );
    return { type: item, shape, reader: splitElements(cells, item, shape) };
  }
  const type: DataType = item.kind === "char" ? { kind: "text", width: shape.pop(), padding: "blank" } : item;
  return { type, shape, reader: rowReader(layout, column, shape, itemSize(type) ?? 0) };
}

function readCells(
  layout: TableLayout,
  column: StoredColumn,
  attributes: Map<string, Attribute>,
  warn: (message: string) => void,
): Cells {
  const { header, source } = layout.hdu;
  const item = readPacking(header, columnKeywords(column.number), typeOfCode(column.format.code), attributes);
  const cells = storedCells(layout, column, item);
  if (isShifted(item.kind)) return { ...cells, reader: flipSigns(cells.reader, item.kind) };
  if (item.kind !== "boolean") return cells;
  const odd = (byte: number): void => {
    if (byte === 1)
      warn("byte 1 stands for true; byte 0 is undefined, though the writer may have meant false");
    else {
      const place = `${header.place}, column ${column.number}`;
      throw new DamagedInputError(`a logical value is the byte ${byte}, not T, F or 0`, {
        file: source.name,
        place,
      });
    }
  };
  return { ...cells, reader: mapElements(cells.reader, decodeLogicals(odd)) };
}

export function readTable(layout: TableLayout, name: string, warnings: WarningLog): TableParts {
  const { header } = layout.hdu;
  // Dimensions share the columns' namespace, since netCDF ties a variable to the dimension of its name.
  const names = new Namespace();
  const columnNames = nameColumns(header, layout.columns.length, names);
  const rows: Dimension = { name: names.claim("row"), size: layout.rows, anonymous: true };
  const dimensions = [rows];
  const columnAttributes = layout.columns.map(() => new Map<string, Attribute>());

  const columns = layout.columns.map((column, index): Variable => {
    const [columnName, attributes] = [columnNames[index], columnAttributes[index]];
    const warn = (message: string): void => warnings.add(`/${name}/${columnName}`, message);
    const { type, shape, reader } = readCells(layout, column, attributes, warn);
    const stem = `${columnName}_${type.kind === "bit" ? "bit" : "dim"}`;
    const cell = shape.map((size, axis): Dimension => {
      return {
        name: names.claim(shape.length > 1 ? `${stem}${shape.length - axis}` : stem),
        size,
        anonymous: true,
      };
    });
    dimensions.push(...cell);
    return createVariable({ name: columnName, type, dimensions: [rows, ...cell], attributes, reader });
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
  const attributes = new Map<string, Attribute>();
  header.distribute(attributes);
  return { name, rows, dimensions, columns, attributes };
}
