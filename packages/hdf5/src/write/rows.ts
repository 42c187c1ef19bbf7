// A table as one array of compounds.
import {
  type ArrayData,
  type DataType,
  joinElements,
  joinMembers,
  shapeOf,
  type Table,
  type Variable,
} from "@sciconv/model/internal";

export function rowType(columns: readonly Pick<Variable, "name" | "type" | "dimensions">[]): DataType {
  return {
    kind: "compound",
    members: columns.map((column) => ({
      name: column.name,
      type: column.type,
      shape: shapeOf(column).slice(1),
    })),
  };
}

export function rowsOf({ columns, rows }: Table): ArrayData {
  const readers = columns.map(({ reader, shape }) => joinElements(reader, shape.slice(1)));
  const { read } = joinMembers(readers);
  return {
    type: rowType(columns),
    dimensions: [rows],
    reader: {
      rowBytes: readers.reduce((most, { rowBytes = 0 }) => Math.max(most, rowBytes), 0),
      read(region, batch) {
        batch.breadth = Math.max(batch.breadth, columns.length);
        return read(region, batch);
      },
    },
  };
}
