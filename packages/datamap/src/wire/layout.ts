// Most records repeat the names, types and ranks of an earlier one. Matching those is far quicker than parsing.
import { encodeLatin1, viewOf } from "@sciconv/model/internal";
import { encodeHead, endOfValues, joinBytes, parseRecord, type WireField } from "./field.ts";
import { HEADER_BYTES } from "./header.ts";
import { sizeOfType } from "./types.ts";

/** A field's place in a layout. */
export interface Slot extends Pick<WireField, "name" | "spelling" | "type"> {
  readonly rank: number;
  /** Where its extents, in C order, start in `Layout.extents`. For strings and nested records, their bytes follow. */
  readonly extentsAt: number;
}

/** Numbers per slot in a layout's plan: bytes up to the extents, rank, and bytes per value. */
const PLAN_STRIDE = 3;

export class Layout {
  readonly slots: readonly Slot[];
  /** The extents of the record last matched. */
  readonly extents: Int32Array;
  readonly #scalars: number;
  readonly #plan: Int32Array;
  /** The bytes before each slot's extents or value, end to end. */
  readonly #heads: DataView;

  constructor(fields: readonly WireField[]) {
    let extents = 0;
    this.slots = fields.map(({ name, spelling, type, shape }) => {
      const extentsAt = extents;
      extents += shape.length + Number(sizeOfType(type) === 0);
      return { name, spelling, type, rank: shape.length, extentsAt };
    });
    this.extents = new Int32Array(extents);
    this.#scalars = fields.filter(({ shape }) => shape.length === 0).length;
    const heads = fields.map(({ spelling, type, shape }) => {
      const head = encodeHead(encodeLatin1(spelling), type, shape);
      return head.subarray(0, head.length - 4 * shape.length);
    });
    this.#heads = viewOf(joinBytes(heads));
    this.#plan = Int32Array.from(
      this.slots.flatMap(({ rank, type }, index) => [heads[index].length, rank, sizeOfType(type)]),
    );
  }

  /** Whether the record from `start` to `end` has this layout. If so, `extents` are now its. */
  matches(bytes: Uint8Array, view: DataView, start: number, end: number): boolean {
    const { slots, extents } = this;
    const plan = this.#plan;
    const heads = this.#heads;
    if (view.getInt32(start + 8, true) !== this.#scalars) return false;
    if (view.getInt32(start + 12, true) !== slots.length - this.#scalars) return false;
    let at = start + HEADER_BYTES;
    for (let slot = 0, head = 0, extent = 0; slot < slots.length; slot++) {
      const headBytes = plan[slot * PLAN_STRIDE];
      const rank = plan[slot * PLAN_STRIDE + 1];
      const size = plan[slot * PLAN_STRIDE + 2];
      if (at + headBytes + 4 * rank > end || !sameRun(view, at, heads, head, headBytes)) return false;
      at += headBytes;
      head += headBytes;
      let count = 1;
      for (let axis = rank - 1; axis >= 0; axis--, at += 4) {
        const length = view.getInt32(at, true);
        if (length < 0) return false;
        extents[extent + axis] = length;
        count = length && count * length;
      }
      extent += rank;
      const next = size ? at + count * size : endOfValues(bytes, slots[slot].type, count, at, end);
      if (next < 0 || next > end) return false;
      if (!size) extents[extent++] = next - at;
      at = next | 0;
    }
    return at === end;
  }

  /** Where each slot's values start and end in a record with these extents. */
  boundsFor(extents: Int32Array): Int32Array {
    const bounds = new Int32Array(2 * this.slots.length);
    let at = HEADER_BYTES;
    for (const [slot, { rank, extentsAt }] of this.slots.entries()) {
      let length = this.#plan[slot * PLAN_STRIDE + 2];
      for (let axis = 0; axis < rank; axis++) length = Math.imul(length, extents[extentsAt + axis]);
      at += this.#plan[slot * PLAN_STRIDE] + 4 * rank;
      bounds[2 * slot] = at;
      at += this.#plan[slot * PLAN_STRIDE + 2] ? length : extents[extentsAt + rank];
      bounds[2 * slot + 1] = at;
    }
    return bounds;
  }
}

export function sameRun(a: DataView, atA: number, b: DataView, atB: number, length: number): boolean {
  if (length < 4) {
    for (let at = 0; at < length; at++) if (a.getInt8(atA + at) !== b.getInt8(atB + at)) return false;
    return true;
  }
  // The last word may overlap the one before.
  const last = length - 4;
  for (let at = 0; at < last; at += 4)
    if (a.getInt32(atA + at, true) !== b.getInt32(atB + at, true)) return false;
  return a.getInt32(atA + last, true) === b.getInt32(atB + last, true);
}

/** Enough for the few kinds of record that alternate in a file. */
const RECENT_LAYOUTS = 8;

/** Finds the layout of each record, and gives equal ones the same object. */
export class LayoutFinder {
  readonly #known = new Map<string, Layout>();
  #recent: Layout[] = [];

  /** Throws `Malformed` if the record is. */
  find(bytes: Uint8Array, view: DataView, start: number, end: number): Layout {
    for (const layout of this.#recent) if (layout.matches(bytes, view, start, end)) return layout;
    const fields = parseRecord(bytes.subarray(start, end));
    const key = fields.map(({ spelling, type, shape }) => `${spelling}\0${type}${shape.length}`).join("\0");
    const layout = this.#known.get(key) ?? new Layout(fields);
    this.#known.set(key, layout);
    this.#recent = [layout, ...this.#recent.slice(0, RECENT_LAYOUTS - 1)];
    layout.matches(bytes, view, start, end);
    return layout;
  }
}
