import { type Attributes, missingMarkers, scalarsOf } from "./attribute.ts";
import type { Warning } from "./dataset.ts";
import { UnsupportedError, UsageError } from "./errors.ts";
import { type DataType, isInteger, isNumeric, type NumericKind } from "./types.ts";
import { valuesOver } from "./values/from-blocks.ts";
import { exactly, isBig, kindOfArray, type NumericArray, type Scalar } from "./values/numbers.ts";
import type { Values } from "./values/values.ts";
import type { Variable } from "./variable.ts";

/** The options of `decode`. */
export interface DecodeOptions {
  /** Is told when signed bytes are decoded as unsigned, because their valid range says so. */
  readonly onWarning?: (warning: Warning) => void;
}

interface Limits {
  readonly low: Scalar;
  readonly high: Scalar;
  /** Limits given as floats on packed integers speak of physical values. */
  readonly physical: boolean;
}

/**
 * Physical values from the stored ones that `read` or `scan` gave.
 *
 * Numbers come back as a Float64Array, scaled, with NaN for missing values and those outside the valid
 * range. 64-bit integers that need none of this stay as they are. Characters become strings along the
 * last dimension, ragged lists are decoded item by item, and other types are returned unchanged.
 */
export function decode(variable: Variable, stored: Values, options: DecodeOptions = {}): Values {
  return decodeAs(variable.type, variable, stored, options);
}

function decodeAs(type: DataType, variable: Variable, stored: Values, options: DecodeOptions): Values {
  const place = `variable ${variable.name}`;
  if (type.kind === "ragged" && "offsets" in stored) {
    return { offsets: stored.offsets, values: decodeAs(type.element, variable, stored.values, options) };
  }
  if (variable.type.kind === "char" && stored instanceof Uint8Array) {
    const width = variable.shape.at(-1) || 1;
    if (stored.length % width)
      throw new UsageError("decoding characters needs the whole last dimension", { place });
    return valuesOver({ kind: "text", width }, stored, stored.length / width);
  }
  if (type.kind === "complex") {
    const [scale = 1] = scalarsOf(variable.attributes.get("scale_factor"));
    return Float64Array.from(stored as Float64Array, (part) => part * Number(scale));
  }
  if (!isNumeric(type.kind)) return stored;
  if (kindOfArray(stored) !== (type.kind === "float16" ? "float32" : type.kind)) {
    throw new UsageError(`decode needs the ${type.kind} values that were read from this variable`, { place });
  }
  return decodeNumbers(type.kind, variable, stored as NumericArray, options);
}

function limitsOf(attributes: Attributes, kind: NumericKind, packed: boolean): Limits {
  const range = attributes.get("valid_range");
  const [min, max] = [range ?? attributes.get("valid_min"), range ?? attributes.get("valid_max")];
  return {
    low: scalarsOf(min)[0] ?? Number.NEGATIVE_INFINITY,
    high: scalarsOf(max).at(-1) ?? Number.POSITIVE_INFINITY,
    physical: packed && isInteger(kind) && [min, max].some((limit) => limit?.type.kind.startsWith("float")),
  };
}

/** What the stored numbers of a variable stand for. */
interface NumberMeaning {
  /** Whether any of them is changed or missing, leaving the format's default fill aside. */
  readonly isStated: boolean;
  /** Undefined if it is missing. An integer that is only shifted stays exact, as a bigint if need be. */
  physical(stored: Scalar): Scalar | undefined;
}

export function numberMeaning(
  kind: NumericKind,
  variable: Pick<Variable, "name" | "attributes" | "defaultFill">,
  options: DecodeOptions = {},
): NumberMeaning {
  const { attributes, defaultFill } = variable;
  const scale = Number(scalarsOf(attributes.get("scale_factor"))[0] ?? 1);
  const offset = scalarsOf(attributes.get("add_offset"))[0] ?? 0;
  const shift = Number(offset);
  const packed = scale !== 1 || shift !== 0;
  let { low, high, physical } = limitsOf(attributes, kind, packed);
  // A marker written as a double on float data means the float that the data was rounded to.
  const markers: Scalar[] =
    kind === "float32"
      ? missingMarkers(attributes, "float64").map((marker) => Math.fround(Number(marker)))
      : missingMarkers(attributes, kind);

  // Older netCDF files say "unsigned" only by a range that a signed byte cannot have.
  const unsigned = kind === "int8" && !physical && low >= 0 && ((high > 127 && high <= 255) || high < 0);
  if (unsigned) {
    high = Number(high) & 255;
    markers.push(...missingMarkers(attributes, "uint8").map((marker) => (Number(marker) << 24) >> 24));
    options.onWarning?.({
      path: `/${variable.name}`,
      message: `its valid range reaches ${high} but it has no _Unsigned attribute; decoded as unsigned bytes`,
    });
  }
  const limited = Number.isFinite(Number(low)) || Number.isFinite(Number(high));
  const isStated = packed || limited || markers.length > 0;
  if (!attributes.has("_FillValue") && defaultFill !== undefined) markers.push(defaultFill);

  // A large integer offset cancels a large stored value, which only integer arithmetic does exactly.
  const isLarge = isBig(kind) || (isInteger(kind) && Math.abs(shift) > 2 ** 52 && Math.abs(shift) <= 2 ** 64);
  const wholeOffset = isLarge && scale === 1 && Number.isInteger(shift) ? BigInt(offset) : undefined;
  return {
    isStated,
    physical(stored) {
      if (markers.includes(stored)) return undefined;
      const number = unsigned ? Number(stored) & 255 : stored;
      let value = number;
      if (packed)
        value = wholeOffset === undefined ? Number(number) * scale + shift : BigInt(number) + wholeOffset;
      const judged = physical ? Number(value) : number;
      return judged < low || judged > high ? undefined : value;
    },
  };
}

function decodeNumbers(
  kind: NumericKind,
  variable: Variable,
  stored: NumericArray,
  options: DecodeOptions,
): Values {
  const { attributes, defaultFill } = variable;
  const { isStated, physical } = numberMeaning(kind, variable, options);
  const isWide = isBig(kind);
  if (isWide && !isStated) {
    const mayFill = defaultFill !== undefined && !attributes.has("_FillValue");
    if (!(mayFill && stored.includes(defaultFill as never))) return stored;
  }
  const result = new Float64Array(stored.length);
  for (let index = 0; index < stored.length; index++) {
    const value = physical(stored[index]);
    if (isWide && typeof value === "bigint" && exactly("float64", value) === undefined) {
      throw new UnsupportedError(`${value} has no exact 64-bit float`, {
        place: `variable ${variable.name}`,
        hint: "Use the stored integers, and compare them with _FillValue yourself.",
      });
    }
    result[index] = value === undefined ? Number.NaN : Number(value);
  }
  return result;
}
