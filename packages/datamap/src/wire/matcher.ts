// Most records repeat the layout of an earlier one. Matching that is far quicker than parsing.
import { viewOf } from "@sciconv/model/internal";
import { endOfValues, parseRecord } from "./field.ts";
import { HEADER_BYTES } from "./header.ts";
import { Layout, PLAN_STRIDE } from "./layout.ts";

class Matcher {
  /** Those of the record last matched. */
  readonly extents: Int32Array;
  readonly #heads: DataView;

  constructor(readonly layout: Layout) {
    this.#heads = viewOf(layout.heads);
    this.extents = new Int32Array(layout.extentCount);
  }

  /** Whether the record from `start` to `end` has the layout. */
  matches(bytes: Uint8Array, view: DataView, start: number, end: number): boolean {
    const { slots, scalars, plan } = this.layout;
    if (view.getInt32(start + 8, true) !== scalars) return false;
    if (view.getInt32(start + 12, true) !== slots.length - scalars) return false;
    const { extents } = this;
    const heads = this.#heads;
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
}

function sameRun(a: DataView, atA: number, b: DataView, atB: number, length: number): boolean {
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
  readonly #known = new Map<string, Matcher>();
  #recent: Matcher[] = [];

  /** Throws `Malformed` if the record is. */
  find(bytes: Uint8Array, view: DataView, start: number, end: number): Matcher {
    for (const matcher of this.#recent) if (matcher.matches(bytes, view, start, end)) return matcher;
    const fields = parseRecord(bytes.subarray(start, end));
    const key = fields.map(({ spelling, type, shape }) => `${spelling}\0${type}${shape.length}`).join("\0");
    const matcher = this.#known.get(key) ?? new Matcher(new Layout(fields));
    this.#known.set(key, matcher);
    this.#recent = [matcher, ...this.#recent.slice(0, RECENT_LAYOUTS - 1)];
    matcher.matches(bytes, view, start, end);
    return matcher;
  }
}
