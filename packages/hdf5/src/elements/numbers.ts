// Integers and floats. The usual ones are passed on as they are stored; others are rebuilt from their bits.

import {
  ARRAY_CLASS,
  type ByteOrder,
  blockOfNumbers,
  type IntegerKind,
  isBig,
  NUMERIC_SIZE,
  type NumericKind,
  type Scalar,
} from "@sciconv/model/internal";
import type { Bits, FloatType, IntegerType } from "../message/datatype.ts";
import { sameType } from "../message/datatype.ts";
import { asStored, type Decoder } from "./decoder.ts";

/** The bits of exponent and mantissa. */
const IEEE = { float16: [5, 10], float32: [8, 23], float64: [11, 52] } as const;

export function ieeeType(kind: keyof typeof IEEE, order: ByteOrder): FloatType {
  const [exponent, mantissa] = IEEE[kind];
  return {
    class: "float",
    size: NUMERIC_SIZE[kind],
    order,
    sign: exponent + mantissa,
    exponent: { offset: mantissa, length: exponent },
    mantissa: { offset: 0, length: mantissa },
    bias: 2 ** (exponent - 1) - 1,
    implied: true,
  };
}

function direct(kind: NumericKind, order: ByteOrder): Decoder {
  return { type: { kind }, shape: [], decode: (stored) => asStored(stored, NUMERIC_SIZE[kind], order) };
}

function rebuilt(
  kind: NumericKind,
  { size, order }: IntegerType | FloatType,
  numberIn: (word: bigint) => Scalar,
): Decoder {
  // Where each byte is, from the most significant on. A VAX has big-endian pairs of little-endian bytes.
  const places = Array.from({ length: size }, (_, at) =>
    order === "little" ? size - 1 - at : order === "big" ? at : at ^ 1,
  );
  return {
    type: { kind },
    shape: [],
    decode({ bytes, count, stride }) {
      const values = new ARRAY_CLASS[kind](count);
      for (let index = 0; index < count; index++) {
        let word = 0n;
        for (const place of places) word = (word << 8n) | BigInt(bytes[index * stride + place]);
        values[index] = numberIn(word);
      }
      return blockOfNumbers(kind, values);
    },
  };
}

function field(word: bigint, { offset, length }: Bits): bigint {
  return BigInt.asUintN(length, word >> BigInt(offset));
}

/** Undefined if it has more than 64 bits. */
export function integerDecoder(type: IntegerType): Decoder | undefined {
  const { size, signed, bits } = type;
  const width = [8, 16, 32, 64].find(
    (candidate) => candidate >= Math.max(bits.length, Math.min(64, 8 * size)),
  );
  if (!width || size > 32) return undefined;
  const kind = `${signed ? "" : "u"}int${width}` as IntegerKind;
  if (bits.length === width && 8 * size === width) return direct(kind, type.order);
  return rebuilt(kind, type, (word) => {
    const value = signed ? BigInt.asIntN(bits.length, field(word, bits)) : field(word, bits);
    return isBig(kind) ? value : Number(value);
  });
}

function fits({ exponent, mantissa, bias }: FloatType, kind: "float32" | "float64"): boolean {
  const wide = ieeeType(kind, "little");
  const highest = 2 ** exponent.length - 2 - bias;
  return (
    mantissa.length <= wide.mantissa.length &&
    highest <= wide.bias &&
    bias + mantissa.length <= wide.bias + wide.mantissa.length
  );
}

/** Whether it has values that float64 lacks, as long doubles do. */
export function isRounded(type: FloatType): boolean {
  return !fits(type, "float64");
}

/** `significand` times two to the `power`, rounded once. */
function scaled(significand: bigint, power: number): number {
  if (significand === 0n) return 0;
  // In two steps, since the power alone may be out of range when the product is not.
  const half = Math.trunc(power / 2);
  return Number(significand) * 2 ** half * 2 ** (power - half);
}

export function floatDecoder(type: FloatType): Decoder | undefined {
  const { size, order, sign, exponent, mantissa, bias, implied } = type;
  for (const kind of ["float16", "float32", "float64"] as const) {
    if (order !== "vax" && sameType(type, ieeeType(kind, order))) return direct(kind, order);
  }
  if (size > 32 || exponent.length > 32 || (order === "vax" && size % 2)) return undefined;
  const fractionBits = implied ? mantissa.length : mantissa.length - 1;
  return rebuilt(size <= 4 && fits(type, "float32") ? "float32" : "float64", type, (word) => {
    const [power, digits] = [Number(field(word, exponent)), field(word, mantissa)];
    let value: number;
    if (power === 2 ** exponent.length - 1 && order !== "vax")
      value = BigInt.asUintN(fractionBits, digits) ? Number.NaN : Infinity;
    else {
      const leading = implied && power > 0 ? 1n << BigInt(fractionBits) : 0n;
      value = scaled(leading | digits, Math.max(1, power) - bias - fractionBits);
    }
    return field(word, { offset: sign, length: 1 }) ? -value : value;
  });
}
