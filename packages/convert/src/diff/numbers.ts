// Compares numbers: as stored where both sides mean the same by them, and otherwise as physical values.
import {
  type Attributes,
  createVariable,
  type DataType,
  decode,
  emptyReader,
  formatNumber,
  isBig,
  isNumeric,
  itemSize,
  missingMarkers,
  type NumericArray,
  packingOf,
  type Scalar,
  scalarsOf,
  wordKind,
} from "@sciconv/model/internal";
import { inside, type Locate, type Place, type Tally } from "./tally.ts";
import type { DiffOptions } from "./types.ts";

/** What a side's stored numbers stand for. */
export interface Meaning {
  readonly type: DataType;
  readonly attributes: Attributes;
  readonly defaultFill?: Scalar;
}

export type Tolerances = Pick<DiffOptions, "tolerance" | "relativeTolerance">;

const LIMITS = ["valid_range", "valid_min", "valid_max"];

/** Equal for two sides if equal stored numbers are equal values. */
export function keyOf({ type, attributes }: Meaning): string {
  const { scale, offset } = packingOf(attributes);
  const markers = ["_FillValue", "missing_value"].flatMap((name) => scalarsOf(attributes.get(name)));
  const limits = LIMITS.map((name) => scalarsOf(attributes.get(name)));
  const told = markers.filter((marker) => !Number.isNaN(marker));
  // An offset may be an integer that no float64 holds.
  const exact = offset && scalarsOf(attributes.get("add_offset"));
  return [wordKind(type), scale, exact, [...new Set(told)].sort(), ...limits].join(";");
}

/** `decode` would refuse those that no float64 holds. */
function bigValues({ type, attributes, defaultFill }: Meaning, stored: NumericArray): Scalar[] {
  const markers = missingMarkers(attributes, wordKind(type));
  if (defaultFill !== undefined && !attributes.has("_FillValue")) markers.push(defaultFill);
  const offset = BigInt(scalarsOf(attributes.get("add_offset"))[0] ?? 0);
  return Array.from(stored as BigInt64Array, (value) =>
    markers.includes(value) ? Number.NaN : value + offset,
  );
}

function physical(meaning: Meaning, stored: NumericArray): ArrayLike<Scalar> {
  const { type, attributes } = meaning;
  if (type.kind === "boolean")
    return Float64Array.from(stored as Int8Array, (it) => (it < 0 ? Number.NaN : it));
  const { scale, offset } = packingOf(attributes);
  const kind = wordKind(type);
  if (isBig(kind) && scale === 1 && Number.isInteger(offset)) return bigValues(meaning, stored);
  if (type.kind === "char" || type.kind === "opaque") return stored;
  const variable = createVariable({
    ...meaning,
    type: type.kind === "complex" ? type : { kind },
    name: "",
    dimensions: [],
    reader: emptyReader(type),
  });
  return decode(variable, stored) as NumericArray;
}

/** Exact for 64-bit integers, and NaN if either is missing. */
function distanceOf(a: Scalar, b: Scalar): number {
  if (typeof a === "number" && typeof b === "number") return a === b ? 0 : Math.abs(a - b);
  const whole = Number.isInteger(Number(a)) && Number.isInteger(Number(b));
  return Math.abs(whole ? Number(BigInt(a) - BigInt(b)) : Number(a) - Number(b));
}

/** `inFull` gives a float32 all its digits, which tell it from a float64 that is spelt alike. */
function show({ type, attributes }: Meaning, value: Scalar, stored: Scalar, inFull: boolean): string {
  if (type.kind === "boolean") return ["false", "true"][Number(stored)] ?? "undefined";
  if (type.kind === "char") return JSON.stringify(String.fromCharCode(Number(stored)));
  const text = formatNumber(inFull ? "float64" : wordKind(type), stored);
  if (Number.isNaN(value) && !Number.isNaN(stored)) return `missing (stored ${text})`;
  return isNumeric(type.kind) && packingOf(attributes).isPacked ? `${value} (stored ${text})` : text;
}

function placeOfWord(type: DataType, locate: Locate, position: number): Place {
  if (type.kind === "complex")
    return inside(locate(Math.floor(position / 2)), position % 2 ? ".imag" : ".real");
  if (type.kind !== "opaque") return locate(position);
  const size = itemSize(type) ?? 1;
  return inside(locate(Math.floor(position / size)), `[${position % size}]`);
}

export function compareNumbers(
  [a, b]: readonly Meaning[],
  [storedA, storedB]: readonly NumericArray[],
  locate: Locate,
  tally: Tally,
  tolerances: Tolerances,
): void {
  const { tolerance = 0, relativeTolerance = 0 } = tolerances;
  const asStored = keyOf(a) === keyOf(b);
  // Then 0 is not -0, nor one missing value another.
  const exact = asStored && (tolerances.tolerance ?? tolerances.relativeTolerance) === undefined;
  const [valuesA, valuesB] = [physical(a, storedA), physical(b, storedB)];
  const inFull = wordKind(a.type) !== wordKind(b.type);
  for (let at = 0; at < storedA.length; at++) {
    if (asStored && Object.is(storedA[at], storedB[at])) continue;
    const x = valuesA[at];
    const y = valuesB[at];
    const distance = distanceOf(x, y);
    if (!exact) {
      if (distance === 0 || (Number.isNaN(x) && Number.isNaN(y))) continue;
      const allowed = tolerance + relativeTolerance * Math.max(Math.abs(Number(x)), Math.abs(Number(y)));
      if (Number.isFinite(distance) && distance <= allowed) continue;
    }
    tally.add(distance);
    if (tally.hasRoom)
      tally.list(placeOfWord(a.type, locate, at), [
        show(a, x, storedA[at], inFull),
        show(b, y, storedB[at], inFull),
      ]);
  }
}
