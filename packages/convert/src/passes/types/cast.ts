// Changing a variable's numeric type, for the passes that need to.

import type { Surveyor } from "@sciconv/model/internal";
import {
  ARRAY_CLASS,
  blockOfNumbers,
  castAttribute,
  exactly,
  isBig,
  isInteger,
  isNumeric,
  leafType,
  mapElements,
  type NumericKind,
  numbersOf,
  numericAttribute,
  type Scalar,
  scalarsOf,
  VALUE_ATTRIBUTES,
  withLeafType,
} from "@sciconv/model/internal";
import { type Field, forgetDefaultFill } from "../../draft.ts";

export function numericKindOf(variable: Field): NumericKind | undefined {
  const { kind } = leafType(variable.type);
  return isNumeric(kind) ? kind : undefined;
}

export function fillOf(variable: Field): Scalar | undefined {
  const attribute = variable.attributes.get("_FillValue");
  const scalars = scalarsOf(attribute);
  return scalars.length === 1 && attribute?.type.kind === numericKindOf(variable) ? scalars[0] : undefined;
}

/** A type to change to. `fill` replaces the variable's fill value, where that has no equal in the type. */
export interface Cast {
  readonly kind: NumericKind;
  readonly fill?: Scalar;
}

function sameNumber(a: Scalar, b: Scalar | undefined): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

/** Those of the casts that would change no value, nor make one look missing. */
export async function exactCasts(
  variable: Field,
  from: NumericKind,
  casts: readonly Cast[],
  survey: Surveyor,
): Promise<Cast[]> {
  const fill = fillOf(variable);
  let holding = [...casts];
  await survey.elements(variable, (block, batch) => {
    const values = numbersOf(block, from, batch);
    holding = holding.filter((cast) => {
      for (let index = 0; index < values.length; index++) {
        if (cast.fill !== undefined && sameNumber(values[index], fill)) continue;
        const value = exactly(cast.kind, values[index]);
        if (value === undefined || sameNumber(value, cast.fill)) return false;
      }
      return true;
    });
  });
  return holding;
}

/** Casts the values, and the attributes in `attributes` that hold such values. Returns those it cast. */
export function applyCast(
  variable: Field,
  from: NumericKind,
  { kind, fill }: Cast,
  attributes: readonly string[] = VALUE_ATTRIBUTES,
): string[] {
  const oldFill = fill === undefined ? undefined : fillOf(variable);
  const convert = isBig(kind) ? BigInt : Number;
  variable.type = withLeafType(variable.type, { kind });
  forgetDefaultFill(variable);
  variable.reader = mapElements(variable.reader, (block, batch) => {
    const values = numbersOf(block, from, batch);
    const result = new ARRAY_CLASS[kind](values.length);
    for (let index = 0; index < values.length; index++) {
      result[index] =
        fill !== undefined && sameNumber(values[index], oldFill) ? fill : convert(values[index]);
    }
    return blockOfNumbers(kind, result);
  });
  return attributes.filter((name) => {
    const attribute = variable.attributes.get(name);
    if (attribute?.type.kind !== from) return false;
    const cast =
      name === "_FillValue" && fill !== undefined
        ? numericAttribute(kind, [fill])
        : castAttribute(attribute, kind);
    if (cast) variable.attributes.set(name, cast);
    return cast !== undefined;
  });
}

/** Undoes `applyCast`. Returns why not, if an edit has put in a value that the old type cannot hold. */
export async function undoCast(
  variable: Field,
  cast: Cast,
  attributes: readonly string[],
  survey: Surveyor,
): Promise<string | undefined> {
  const from = numericKindOf(variable);
  if (!from) return "it is no longer numeric";
  const [exact] = await exactCasts(variable, from, [cast], survey);
  if (!exact) return `it now has values that its old type, ${cast.kind}, cannot hold`;
  applyCast(variable, from, cast, attributes);
  return undefined;
}

/** The narrowest type that holds every value of `kind` and more, if there is one. */
export function widerKind(kind: NumericKind): NumericKind | undefined {
  if (!isInteger(kind)) return kind === "float16" ? "float32" : undefined;
  return ({ 8: "int16", 16: "int32", 32: "int64" } as const)[Number(kind.replace(/\D/g, ""))];
}
