// The names, types and ranks of a record's fields, which many records share.
import { encodeLatin1 } from "@sciconv/model/internal";
import { encodeHead, joinBytes, type WireField } from "./field.ts";
import { HEADER_BYTES } from "./header.ts";
import { sizeOfType } from "./types.ts";

/** A field's place in a layout. */
export interface Slot extends Pick<WireField, "name" | "spelling" | "type"> {
  readonly rank: number;
  /** Where its extents, in C order, start among the record's. For strings and nested records, their bytes follow. */
  readonly extentsAt: number;
}

/** Numbers per slot in a layout's plan: bytes up to the extents, rank, and bytes per value. */
export const PLAN_STRIDE = 3;

export class Layout {
  readonly slots: readonly Slot[];
  readonly extentCount: number;
  readonly scalars: number;
  readonly plan: Int32Array;
  /** The bytes before each slot's extents or value, end to end. */
  readonly heads: Uint8Array;

  constructor(fields: readonly WireField[]) {
    let extents = 0;
    this.slots = fields.map(({ name, spelling, type, shape }) => {
      const extentsAt = extents;
      extents += shape.length + Number(sizeOfType(type) === 0);
      return { name, spelling, type, rank: shape.length, extentsAt };
    });
    this.extentCount = extents;
    this.scalars = fields.filter(({ shape }) => shape.length === 0).length;
    const heads = fields.map(({ spelling, type, shape }) => {
      const head = encodeHead(encodeLatin1(spelling), type, shape);
      return head.subarray(0, head.length - 4 * shape.length);
    });
    this.heads = joinBytes(heads);
    this.plan = Int32Array.from(
      this.slots.flatMap(({ rank, type }, index) => [heads[index].length, rank, sizeOfType(type)]),
    );
  }

  /** Where each slot's values start and end in a record with these extents. */
  boundsFor(extents: Int32Array): Int32Array {
    const bounds = new Int32Array(2 * this.slots.length);
    let at = HEADER_BYTES;
    for (let slot = 0; slot < this.slots.length; slot++) {
      const { rank, extentsAt } = this.slots[slot];
      let length = this.plan[slot * PLAN_STRIDE + 2];
      for (let axis = 0; axis < rank; axis++) length = Math.imul(length, extents[extentsAt + axis]);
      at += this.plan[slot * PLAN_STRIDE] + 4 * rank;
      bounds[2 * slot] = at;
      at += this.plan[slot * PLAN_STRIDE + 2] ? length : extents[extentsAt + rank];
      bounds[2 * slot + 1] = at;
    }
    return bounds;
  }
}
