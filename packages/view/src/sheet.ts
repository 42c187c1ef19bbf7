// Tables and arrays alike are shown as sheets: a row for each step along some axes, and a cell of each field in it.
import {
  type Dimension,
  product,
  type Region,
  type Span,
  type Table,
  type Variable,
} from "@sciconv/model/internal";

/** The part of each dimension that is shown. One that is not listed is whole. */
export type Spans = ReadonlyMap<Dimension, Span>;

export interface SheetAxis {
  readonly dimension: Dimension;
  /** Its values label the rows, in place of indexes. */
  readonly coordinate?: Variable;
}

export interface Sheet {
  readonly axes: readonly SheetAxis[];
  /** The first dimensions of each are the axes; any others are those of its cells. */
  readonly fields: readonly Variable[];
  readonly spans: Spans;
  readonly isTable: boolean;
}

export function regionOf(dimensions: readonly Dimension[], spans: Spans): Region {
  return {
    start: dimensions.map((it) => spans.get(it)?.start ?? 0),
    count: dimensions.map((it) => spans.get(it)?.count ?? it.size),
    step: dimensions.map((it) => spans.get(it)?.step ?? 1),
  };
}

export function rowsOf({ axes, spans }: Sheet): Region {
  return regionOf(
    axes.map(({ dimension }) => dimension),
    spans,
  );
}

export function rowCount(sheet: Sheet): number {
  return product(rowsOf(sheet).count);
}

export function cellOf({ axes, spans }: Sheet, field: Variable): Region {
  return regionOf(field.dimensions.slice(axes.length), spans);
}

/** The dimensions along which a variable has values. The last one of characters runs along a string. */
export function valueAxes({ type, dimensions }: Variable): readonly Dimension[] {
  return type.kind === "char" ? dimensions.slice(0, -1) : dimensions;
}

function isCoordinate(variable: Variable): boolean {
  const axes = valueAxes(variable);
  return axes.length === 1 && axes[0].name === variable.name && !/compound|ragged/.test(variable.type.kind);
}

export type Coordinates = ReadonlyMap<Dimension, Variable>;

export function coordinatesAmong(variables: readonly Variable[]): Coordinates {
  return new Map(variables.filter(isCoordinate).map((it) => [it.dimensions[0], it]));
}

/** A row for each element of variables that have the same axes. */
export function arraySheet(fields: readonly Variable[], around: readonly Coordinates[], spans: Spans): Sheet {
  const axes = valueAxes(fields[0]).map((dimension) => {
    const coordinate = around.map((coordinates) => coordinates.get(dimension)).find(Boolean);
    return { dimension, coordinate: coordinate && !fields.includes(coordinate) ? coordinate : undefined };
  });
  return { axes, fields, spans, isTable: false };
}

export function tableSheet({ rows }: Table, fields: readonly Variable[], spans: Spans): Sheet {
  return { axes: [{ dimension: rows }], fields, spans, isTable: true };
}
