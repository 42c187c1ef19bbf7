// Reading an array with its axes in another order, or running the other way.
import {
  asFixed,
  type BlockReader,
  copyRange,
  itemSize,
  packed,
  packedBlock,
  product,
  shapeOf,
} from "@sciconv/model/internal";
import type { Field } from "../../draft.ts";

/** Axis `i` of the result is axis `order[i]` of the variable, backwards if `reversed[i]`. Its elements have a fixed size. */
export function rearrange(
  variable: Field,
  order: readonly number[],
  reversed: readonly boolean[] = [],
): void {
  const { reader, dimensions } = variable;
  const size = itemSize(variable.type) ?? 0;
  const shape = shapeOf(variable);
  const positions = order.map((_, axis) => order.indexOf(axis));
  const read: BlockReader["read"] = async ({ start, count, step }, batch) => {
    const lowest = start.map((first, axis) =>
      reversed[axis] && count[axis] > 0
        ? shape[order[axis]] - 1 - first - (count[axis] - 1) * step[axis]
        : first,
    );
    const [from, counts, steps] = [lowest, count, step].map((part) => positions.map((axis) => part[axis]));
    const block = asFixed(await reader.read({ start: from, count: counts, step: steps }, batch));
    const source = packed(block, batch);
    const target = batch.allocate(source.length);
    const last = order.length - 1;
    const wholeRows = order[last] === last && !reversed[last];
    const strides = order.map((axis) => size * product(counts.slice(axis + 1)));
    let filled = 0;
    const copy = (axis: number, at: number): void => {
      if (axis > last || (axis === last && wholeRows)) {
        const length = axis > last ? size : size * count[last];
        copyRange(target, filled, source, at, length);
        filled += length;
        return;
      }
      for (let index = 0; index < count[axis]; index++)
        copy(axis + 1, at + strides[axis] * (reversed[axis] ? count[axis] - 1 - index : index));
    };
    if (source.length > 0) copy(0, 0);
    return packedBlock(target, block.order);
  };
  variable.dimensions = order.map((axis) => dimensions[axis]);
  variable.reader = { read };
}
