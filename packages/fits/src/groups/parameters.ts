// Random parameters that share a name are parts of one number (FITS 4.0, section 6.1.2).
import {
  type BlockReader,
  blockOfNumbers,
  decode,
  type NumericKind,
  numbersOf,
  textOf,
  type Variable,
  type VariableParts,
} from "@sciconv/model/internal";
import type { PackingKeywords } from "../packing.ts";

/** The column of the groups' arrays. */
export const ARRAY_COLUMN = "DATA";
/** On a parameter whose column has another name: the name that the file gives it. */
export const NAME_ATTRIBUTE = "PTYPE";

export function parameterKeywords(number: number): PackingKeywords {
  return { scale_factor: `PSCAL${number}`, add_offset: `PZERO${number}`, _FillValue: "", units: "" };
}

/** The parameters that a column is the sum of, if it is one. */
export function partsOf<T extends Pick<VariableParts, "name" | "attributes">>(
  column: T,
  columns: readonly T[],
): T[] {
  if (column.attributes.has(NAME_ATTRIBUTE) || column.name === ARRAY_COLUMN) return [];
  return columns.filter(({ attributes }) => textOf(attributes.get(NAME_ATTRIBUTE)) === column.name);
}

export function sumReader(parts: readonly Variable[]): BlockReader {
  return {
    rowBytes: parts[0].reader.rowBytes,
    async read(region, batch) {
      const sum = new Float64Array(region.count[0]);
      for (const part of parts) {
        const stored = numbersOf(await part.reader.read(region, batch), part.type.kind as NumericKind, batch);
        const physical = decode(part, stored) as Float64Array;
        for (let index = 0; index < sum.length; index++) sum[index] += Number(physical[index]);
      }
      return blockOfNumbers("float64", sum);
    },
  };
}
