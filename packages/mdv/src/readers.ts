// Readers for values that are not in the file as an array: coordinates, and decoded chunks.
import {
  ARRAY_CLASS,
  type BlockReader,
  blockOfNumbers,
  type NumericKind,
  product,
  type Region,
} from "@sciconv/model/internal";

/** Computes each element from its index. The index is reused from call to call. */
export function computedReader(kind: NumericKind, at: (index: readonly number[]) => number): BlockReader {
  return {
    async read({ start, count, step }) {
      const values = new ARRAY_CLASS[kind](product(count));
      const index = [...start];
      for (let filled = 0; filled < values.length; filled++) {
        values[filled] = at(index);
        for (let axis = index.length - 1; axis >= 0; axis--) {
          index[axis] += step[axis];
          if (index[axis] < start[axis] + count[axis] * step[axis]) break;
          index[axis] = start[axis];
        }
      }
      return blockOfNumbers(kind, values);
    },
  };
}

/**
 * The same elements, with axes of length 1 added or left out. `axes` gives, for each axis of `reader`, the
 * position of the new axis that it is, or -1 to read its first element.
 */
export function withAxes(reader: BlockReader, axes: readonly number[]): BlockReader {
  return {
    read(region, batch) {
      const pick = (part: keyof Region, absent: number): number[] =>
        axes.map((axis) => region[part][axis] ?? absent);
      const count = region.count.includes(0) ? axes.map(() => 0) : pick("count", 1);
      return reader.read({ start: pick("start", 0), count, step: pick("step", 1) }, batch);
    },
  };
}
