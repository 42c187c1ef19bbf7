import { viewOf } from "@sciconv/model/internal";

/** The `struct_id` of the master header, which starts the file. */
export const MASTER_ID = { narrow: 14142, wide: 14152 } as const;

/** The attribute that the residue's chunk is shown as. */
export const RESIDUE_NAME = "sciconv";

/** Undefined unless these are the first bytes of an MDV file. */
export function masterIdOf(head: Uint8Array): number | undefined {
  if (head.length < 8) return undefined;
  const [length, id] = [viewOf(head).getUint32(0), viewOf(head).getUint32(4)];
  // Other formats have a count in the second word, but no small number in the first.
  return length <= 0xffff && (id === MASTER_ID.narrow || id === MASTER_ID.wide) ? id : undefined;
}
