// The columns that a sheet is shown in: the labels of its rows, and then its fields.
import {
  type DataType,
  isNumeric,
  Namespace,
  product,
  type Values,
  type Variable,
  type Warning,
} from "@sciconv/model/internal";
import type { Dialect } from "./cells/dialects.ts";
import { type Spelling, unitsOf } from "./cells/numbers.ts";
import { memberValues, ofMember, partText, spellArray } from "./cells/spell.ts";
import { type Rows, tooWide } from "./rows.ts";
import { cellOf, regionOf, type Sheet } from "./sheet.ts";

export interface Column {
  /** As in the file, and so not yet safe to print. */
  readonly name: string;
  readonly units: string;
  readonly isNumber: boolean;
  /** Spells the cell in each of some rows. */
  cellsIn(rows: Rows): (row: number) => string;
}

export interface ViewOptions {
  /** Stored values, in place of physical ones. */
  readonly raw?: boolean;
  readonly signal?: AbortSignal;
  readonly onWarning?: (warning: Warning) => void;
}

/** The same part of each row's cell. */
interface Part {
  readonly name: string;
  readonly type: DataType;
  readonly shape: readonly number[];
  /** The indexes in the file along each axis of `shape`. */
  indexAt(axis: number, position: number): number;
  valuesIn(rows: Rows): Values;
  /** It starts at element `first + row * stride` of those. */
  readonly first: number;
  readonly stride: number;
}

const MAX_COLUMNS = 100_000;
/** Labels that repeat are spelt once, if there are no more than this. */
const MAX_KEPT_LABELS = 1 << 14;

export function spellingOf(variable: Variable, dialect: Dialect, { raw, onWarning }: ViewOptions): Spelling {
  return { dialect, owner: raw ? undefined : variable, onWarning };
}

/** Members become columns of their own. For programs, so do the items of arrays and the parts of complex numbers. */
function* split(part: Part, spelling: Spelling): Generator<Column> {
  const { name, type, shape, valuesIn, first, stride } = part;
  const forPrograms = !spelling.dialect.isDisplay;
  const units = unitsOf(spelling);
  if (forPrograms && shape.length > (type.kind === "char" ? 1 : 0)) {
    const inner = shape.slice(1);
    const indexAt: Part["indexAt"] = (axis, position) => part.indexAt(axis + 1, position);
    for (let at = 0; at < shape[0] && product(shape) > 0; at++) {
      const own = { name: `${name}[${part.indexAt(0, at)}]`, first: first + at * product(inner) };
      yield* split({ ...part, ...own, shape: inner, indexAt }, spelling);
    }
  } else if (type.kind === "compound" && shape.length === 0) {
    for (const member of type.members) {
      const size = product(member.shape ?? []);
      const own: Part = {
        name: `${name}.${member.name}`,
        type: member.type,
        shape: member.shape ?? [],
        indexAt: (_axis, position) => position,
        valuesIn: (rows) => memberValues(valuesIn(rows), member.name),
        first: first * size,
        stride: stride * size,
      };
      yield* split(own, ofMember(spelling));
    }
  } else if (type.kind === "complex" && forPrograms) {
    const text = partText(type.part, spelling);
    for (const [offset, suffix] of ["real", "imag"].entries()) {
      const cellsIn: Column["cellsIn"] = (rows) => {
        const parts = valuesIn(rows) as Float64Array;
        return (row) => text(parts[2 * (first + row * stride) + offset]);
      };
      yield { name: `${name}.${suffix}`, units, isNumber: true, cellsIn };
    }
  } else {
    const spell = spellArray(type, shape, spelling);
    const cellsIn: Column["cellsIn"] = (rows) => {
      const values = valuesIn(rows);
      return (row) => spell(values, first + row * stride);
    };
    yield { name, units, isNumber: shape.length === 0 && isNumeric(type.kind), cellsIn };
  }
}

export function fieldColumns(sheet: Sheet, dialect: Dialect, options: ViewOptions): Column[] {
  const columns: Column[] = [];
  for (const [index, field] of sheet.fields.entries()) {
    const { start, count, step } = cellOf(sheet, field);
    const part: Part = {
      name: field.name,
      type: field.type,
      shape: count,
      indexAt: (axis, position) => start[axis] + position * step[axis],
      valuesIn: ({ values }) => values[index],
      first: 0,
      stride: product(count),
    };
    for (const column of split(part, spellingOf(field, dialect, options))) {
      if (columns.push(column) > MAX_COLUMNS) throw tooWide(sheet, field, `${MAX_COLUMNS} columns`);
    }
  }
  return columns;
}

/** For each axis, the coordinate of the row, or else its index. */
export function labelColumns(sheet: Sheet, dialect: Dialect, options: ViewOptions): Column[] {
  const names = new Namespace(sheet.fields.map(({ name }) => name));
  return sheet.axes.map(({ dimension, coordinate }, axis): Column => {
    const name = names.claim(names.has(dimension.name) && !coordinate ? "index" : dimension.name);
    const spelling = coordinate && spellingOf(coordinate, dialect, options);
    const cell = regionOf(coordinate?.dimensions.slice(1) ?? [], sheet.spans).count;
    const spell = coordinate && spelling && spellArray(coordinate.type, cell, spelling);
    let kept = { key: "", labels: [] as string[] };
    const cellsIn: Column["cellsIn"] = ({ region, first, coordinates }) => {
      const [start, count, step] = [region.start[axis], region.count[axis], region.step[axis]];
      const stride = product(region.count.slice(axis + 1));
      const values = coordinates[axis];
      const label = (at: number): string =>
        spell && values ? spell(values, at * product(cell)) : `${start + at * step}`;
      // A step has few rows, and the remainder of 32-bit integers is much the quicker.
      const positionOf = (row: number): number => (((first + row) / stride) | 0) % (count | 0);
      if (count > MAX_KEPT_LABELS) return (row) => label(positionOf(row));
      if (kept.key !== `${start} ${count}`)
        kept = { key: `${start} ${count}`, labels: Array.from({ length: count }, (_, at) => label(at)) };
      const { labels } = kept;
      return (row) => labels[positionOf(row)];
    };
    const isNumber = !coordinate || isNumeric(coordinate.type.kind);
    return { name, units: spelling ? unitsOf(spelling) : "", isNumber, cellsIn };
  });
}
