// Which variables become which fields.
import {
  type DataType,
  encodeLatin1,
  encodeUtf8,
  misfit,
  missingMarkers,
  type Scalar,
  type Table,
  typeName,
  type Variable,
} from "@sciconv/model/internal";
import { type FieldNote, helperColumns, type Notes } from "../notes.ts";
import { MAX_RANK } from "../wire/field.ts";
import { type DatamapType, isNumberType } from "../wire/types.ts";

export interface FieldPlan {
  readonly name: Uint8Array;
  readonly column: Variable;
  /** The type of the column's items. */
  readonly element: DataType;
  readonly type: DatamapType;
  readonly isArray: boolean;
  /** The shape in every record; undefined for lists. */
  readonly cell: readonly number[] | undefined;
  /** Values that stand for an absent scalar. */
  readonly absent: readonly Scalar[];
  readonly types?: Variable;
  readonly shapes?: Variable;
  /** Its entry in each row of the column of positions. */
  readonly entry?: number;
}

/** A run of records. */
export interface TablePlan {
  readonly rows: number;
  /** Scalars, then arrays. */
  readonly fields: readonly FieldPlan[];
  readonly order?: Variable;
}

/** Whether a column of this type and rank can be a field. */
export function fitsField(type: DataType, rank: number): boolean {
  const element = type.kind === "ragged" && rank === 1 ? type.element : type;
  const isText = element.kind === "text" && element.width !== undefined;
  return (isText || isNumberType(element.kind)) && rank - 1 <= MAX_RANK;
}

/** `column` has the records as its first dimension. */
export function planField(column: Variable): FieldPlan {
  const { name, type, shape } = column;
  if (!fitsField(type, shape.length) || name.includes("\0"))
    throw misfit(`variable ${name}`, `a DataMap field cannot hold this ${typeName(type)} array or its name`);
  const element = type.kind === "ragged" ? type.element : type;
  const cell = type.kind === "ragged" ? undefined : shape.slice(1);
  return {
    name: encodeUtf8(name),
    column,
    element,
    type: isNumberType(element.kind) ? element.kind : "string",
    isArray: cell?.length !== 0,
    cell,
    absent: [],
  };
}

function planNoted(
  column: Variable,
  [, type, { spelling, optional, types, shapes } = {}]: FieldNote,
  wasArray: boolean,
  numbers: (name: string | undefined, rank: number) => Variable | undefined,
): FieldPlan {
  const plain = planField(column);
  const nested = type === "record" && plain.type === "uint8" && !plain.cell;
  const markers =
    !plain.isArray && isNumberType(plain.type) ? missingMarkers(column.attributes, plain.type) : [];
  return {
    ...plain,
    name: spelling === undefined ? plain.name : encodeLatin1(spelling),
    type: nested ? type : plain.type,
    isArray: nested ? wasArray : plain.isArray,
    // xarray declares NaN as the fill of every float that it saves.
    absent: markers.filter((marker) => optional || !Number.isNaN(marker)),
    types: numbers(types, 1),
    shapes: numbers(shapes, 2),
  };
}

/** The noted fields that are still there, and then any new columns. */
export function planTable({ rows, columns }: Table, notes: Notes | undefined): TablePlan {
  const byName = new Map(columns.map((column) => [column.name, column]));
  const numbers = (name: string | undefined, rank: number): Variable | undefined => {
    const column = name === undefined ? undefined : byName.get(name);
    return column?.shape.length === rank && isNumberType(column.type.kind) ? column : undefined;
  };
  const all = notes ? [...notes.scalars, ...notes.arrays] : [];
  const taken = notes ? helperColumns(notes) : new Set<string>();
  const noted = all.flatMap((note, entry) => {
    const column = byName.get(note[0]);
    if (!column || taken.has(column.name)) return [];
    taken.add(column.name);
    return { ...planNoted(column, note, entry >= (notes?.scalars.length ?? 0), numbers), entry };
  });
  const fields = [...noted, ...columns.filter(({ name }) => !taken.has(name)).map(planField)];
  const order = numbers(notes?.order, 2);
  return {
    rows: rows.size,
    fields: fields.sort((a, b) => Number(a.isArray) - Number(b.isArray)),
    order: order?.shape[1] === all.length ? order : undefined,
  };
}
