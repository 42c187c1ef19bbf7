// Values of any type as JSON text, for attributes that no plain value can stand for.
import { type DataType, product, wordKind } from "../types.ts";
import { formatNumber, type NumericArray, type Scalar } from "./numbers.ts";
import { decodeCell } from "./text.ts";
import type { CompoundValues, RaggedValues, Values } from "./values.ts";

function list(first: number, count: number, item: (index: number) => string): string {
  return `[${Array.from({ length: count }, (_, index) => item(first + index)).join(", ")}]`;
}

function element(type: DataType, values: Values, index: number): string {
  const numbers = values as NumericArray;
  const number = (at: number): string => {
    const value: Scalar = numbers[at];
    const text = formatNumber(wordKind(type), value);
    return Number.isFinite(Number(value)) ? text : JSON.stringify(text);
  };
  switch (type.kind) {
    case "text":
      return JSON.stringify((values as string[])[index]);
    case "char":
      return JSON.stringify(decodeCell((values as Uint8Array).subarray(index, index + 1)));
    case "boolean":
      return numbers[index] < 0 ? "null" : String(numbers[index] === 1);
    case "complex":
      return list(2 * index, 2, number);
    case "opaque":
      return list(index * type.size, type.size, number);
    case "ragged": {
      const { offsets, values: items } = values as RaggedValues;
      return list(offsets[index], offsets[index + 1] - offsets[index], (at) =>
        element(type.element, items, at),
      );
    }
    case "compound": {
      const members = type.members.map(({ name, type: own, shape = [] }) => {
        const text = valuesToJson(
          own,
          (values as CompoundValues).members.get(name) ?? [],
          shape,
          index * product(shape),
        );
        return `${JSON.stringify(name)}: ${text}`;
      });
      return `{${members.join(", ")}}`;
    }
    default:
      return number(index);
  }
}

/** The elements from `first` on, nested by `shape`. Integers keep every digit; NaN and infinities are strings. */
export function valuesToJson(type: DataType, values: Values, shape: readonly number[], first = 0): string {
  if (shape.length === 0) return element(type, values, first);
  const inner = shape.slice(1);
  return product(shape) === 0
    ? "[]"
    : list(0, shape[0], (index) => valuesToJson(type, values, inner, first + index * product(inner)));
}
