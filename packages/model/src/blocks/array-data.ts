import type { Dimension } from "../dimension.ts";
import { type DataType, itemSize, product } from "../types.ts";
import type { BlockReader } from "./block.ts";

/** The part of a variable that moving its bytes needs. */
export interface ArrayData {
  readonly type: DataType;
  readonly dimensions: readonly Dimension[];
  readonly reader: BlockReader;
}

export function shapeOf(array: Pick<ArrayData, "dimensions">): number[] {
  return array.dimensions.map((dimension) => dimension.size);
}

/** Bytes that one element takes in a batch. A list's items are fetched separately. */
export function weightOf(type: DataType): number {
  if (type.kind !== "compound") return itemSize(type) ?? 32;
  return type.members.reduce(
    (total, member) => total + weightOf(member.type) * product(member.shape ?? []),
    0,
  );
}

export function cellWeight(array: ArrayData): number {
  return weightOf(array.type) * product(shapeOf(array).slice(1));
}
