// Which variables of a dataset that never was FITS become images. The others become table columns.
import { bitpixOf, extensionTypeOf, FITS_ORIGIN, isSpecialRecords, PRIMARY } from "@sciconv/fits/internal";
import { product, shapeOf, textOf } from "@sciconv/model/internal";
import { type Axis, type Field, isCoordinate, type Site } from "../../draft.ts";
import { describesAxes } from "../../transforms/keywords.ts";

/** Beyond these sizes a cell is an image in its own right: a long vector, or a plane. */
const MAX_VECTOR_CELL = 4096;
const MAX_MATRIX_CELL = 256;
/** Up to this, a trailing axis is taken for components, such as x, y and z. */
const MAX_COMPONENTS = 16;

/** No image holds text, so a cube of strings is kept whole as one cell of a table. */
export function isTextGrid({ type, dimensions }: Field): boolean {
  return (
    type.kind === "text" &&
    dimensions.length >= 3 &&
    dimensions.every((axis) => axis.size > 0 && !axis.unlimited)
  );
}

/** The most that a card holds, and CFITSIO reads, of a TDIMn. */
const MAX_TDIM_LENGTH = 68;

/** A column whose cells have more axes than TDIMn can list gets just one. Random groups have other keywords. */
export function foldCell({ variable, scope }: Site): [at: number, count: number] {
  const { type } = variable;
  const cell = shapeOf(variable).slice(1);
  const listed = `(${type.kind === "text" ? [...cell, type.width] : cell})`;
  const isColumn = scope.rows !== undefined && scope.origin?.format !== FITS_ORIGIN;
  return [1, isColumn && listed.length > MAX_TDIM_LENGTH ? cell.length : 0];
}

export function chooseGrids(variables: readonly Field[]): Set<Field> {
  const withCoordinates = new Set(variables.filter(isCoordinate).map(({ dimensions }) => dimensions[0]));
  const bounds = new Set(
    variables.flatMap(({ attributes }) =>
      ["bounds", "climatology"].map((key) => textOf(attributes.get(key))),
    ),
  );
  const users = new Map<Axis, number>();
  for (const { dimensions } of variables) users.set(dimensions[0], (users.get(dimensions[0]) ?? 0) + 1);
  const rowLike = new Set(
    variables.filter((it) => it.dimensions.length === 1 && !isCoordinate(it)).map((it) => it.dimensions[0]),
  );

  const isGrid = (variable: Field): boolean => {
    const { name, type, dimensions, origin } = variable;
    if (!bitpixOf(type.kind) || dimensions.length === 0 || dimensions.length > 999) return false;
    if (
      origin?.format === FITS_ORIGIN ||
      name === PRIMARY ||
      extensionTypeOf(variable) ||
      isSpecialRecords(variable)
    )
      return true;
    // A column could not use an image's coordinate keywords.
    if (describesAxes(variable) && dimensions[0].size > 0) return true;
    const cell = product(shapeOf(variable).slice(1));
    if (dimensions.length === 1 || bounds.has(name) || dimensions[0].size === 0) return false;
    if (dimensions.slice(-2).every((axis) => withCoordinates.has(axis))) return true;
    if (cell === 0 || cell > (dimensions.length === 2 ? MAX_VECTOR_CELL : MAX_MATRIX_CELL)) return true;
    const components =
      cell <= MAX_COMPONENTS && dimensions.length === 2 && (users.get(dimensions[0]) ?? 0) > 1;
    return !rowLike.has(dimensions[0]) && !components;
  };
  return new Set(variables.filter(isGrid));
}
