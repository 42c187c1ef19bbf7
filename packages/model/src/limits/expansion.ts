// Refuses to go through values that a file only claims to hold.

import { type ArrayData, shapeOf, weightOf } from "../blocks/array-data.ts";
import type { Block } from "../blocks/block.ts";
import { type DataType, itemSize, listItemType, product } from "../types.ts";
import type { Guard } from "./guard.ts";

type Named = ArrayData & { readonly name: string };

/** The items of lists are left out, since only reading tells them. */
export function claimedBytes(arrays: readonly ArrayData[]): number {
  return arrays.reduce((total, array) => total + claimOf(array), 0);
}

function claimOf(array: ArrayData): number {
  const { type } = array;
  const each = itemSize(type) ?? (type.kind === "compound" ? weightOf(type) : 8);
  const shape = shapeOf(array);
  // An element or a row of no width still takes time.
  return Math.max(product(shape) * Math.max(1, each), shape[0] ?? 0);
}

/** What the items of a block's lists take. */
export function listBytes(type: DataType, block: Block): number {
  if (block.form === "list") return block.offsets[block.offsets.length - 1] * weightOf(listItemType(type));
  if (block.form === "fixed" || type.kind !== "compound") return 0;
  return type.members.reduce(
    (total, member, index) => total + listBytes(member.type, block.members[index]),
    0,
  );
}

/** Call it before reading all of `variables`. The error names the largest. */
export function checkClaims(guard: Guard | undefined, variables: readonly Named[], file?: string): void {
  if (!guard || variables.length === 0) return;
  const sizes = variables.map(claimOf);
  const largest = sizes.reduce((best, size, index) => (size > sizes[best] ? index : best), 0);
  guard.checkExpansion(
    claimedBytes(variables),
    variables.length > 1 ? "with the others, its values take" : "its values take",
    { file, place: `variable ${variables[largest].name}` },
    "Or take a part, with --select or --slice.",
  );
}
