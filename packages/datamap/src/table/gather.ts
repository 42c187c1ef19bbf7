// The hot loops that take one field's values out of the records of a page.
import { copyRange, decodeNumbers, encodeNumbers } from "@sciconv/model/internal";
import type { Page } from "../file/pages.ts";
import { type DatamapType, isNumberType } from "../wire/types.ts";
import type { Field } from "./fields.ts";

/** A field's items, being put side by side. */
export interface Gathering {
  readonly field: Field;
  readonly itemBytes: number;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Bytes to step over for a record that lacks the field. */
  readonly gap: number;
  at: number;
}

/** Copies the values at one position in some rows of one layout. Returns how far the target is filled. */
type Copier = (into: Gathering, page: Page, first: number, end: number, position: number) => number;

/** Longer runs are worth a call to the built-in copy. */
const SHORT_RUN_BYTES = 256;

const copyAsStored: Copier = (into, page, first, end, position) => {
  const [to, from] = [into.view, page.view];
  const { starts, bounds } = page;
  let at = into.at | 0;
  for (let row = first; row < end; row++) {
    let next = (starts[row] + bounds[row][2 * position]) | 0;
    const last = (starts[row] + bounds[row][2 * position + 1]) | 0;
    if (last - next > SHORT_RUN_BYTES) {
      copyRange(into.bytes, at, page.bytes, next, last - next);
      at = (at + last - next) | 0;
      continue;
    }
    for (; next <= last - 16; next = (next + 16) | 0, at = (at + 16) | 0) {
      const a = from.getInt32(next, true);
      const b = from.getInt32((next + 4) | 0, true);
      const c = from.getInt32((next + 8) | 0, true);
      const d = from.getInt32((next + 12) | 0, true);
      to.setInt32(at, a, true);
      to.setInt32((at + 4) | 0, b, true);
      to.setInt32((at + 8) | 0, c, true);
      to.setInt32((at + 12) | 0, d, true);
    }
    for (; next <= last - 4; next = (next + 4) | 0, at = (at + 4) | 0)
      to.setInt32(at, from.getInt32(next, true), true);
    for (; next < last; next++, at++) to.setInt8(at, from.getInt8(next));
  }
  return at;
};

/** The cells are zeroed already. */
const copyStrings: Copier = ({ bytes, itemBytes, at: filled, field }, page, first, end, position) => {
  let at = filled;
  for (let row = first; row < end; row++) {
    const last = page.starts[row] + page.bounds[row][2 * position + 1];
    for (let next = page.starts[row] + page.bounds[row][2 * position]; next < last; at += itemBytes) {
      const nul = field.isArray ? page.bytes.indexOf(0, next) : last - 1;
      copyRange(bytes, at, page.bytes, next, Math.min(nul - next, itemBytes));
      next = nul < 0 ? last : nul + 1;
    }
  }
  return at;
};

function copierFor(stored: DatamapType, type: DatamapType): Copier {
  if (stored === type || !isNumberType(stored) || !isNumberType(type))
    return type === "string" ? copyStrings : copyAsStored;
  return (into, { bytes, starts, bounds }, first, end, position) => {
    let { at } = into;
    for (let row = first; row < end; row++) {
      const values = bytes.subarray(
        starts[row] + bounds[row][2 * position],
        starts[row] + bounds[row][2 * position + 1],
      );
      const widened = encodeNumbers(type, decodeNumbers(stored, values, "little"), "little");
      into.bytes.set(widened, at);
      at += widened.length;
    }
    return at;
  };
}

/** `first` and `end` count from the page's first row. */
export function gatherRows(into: Gathering, page: Page, first: number, end: number): void {
  const { layouts } = page;
  for (let row = first, next = row + 1; row < end; row = next++) {
    const layout = layouts[row];
    while (next < end && layouts[next] === layout) next++;
    const position = into.field.positions.get(layout);
    if (position === undefined) into.at += (next - row) * into.gap;
    else into.at = copierFor(layout.slots[position].type, into.field.type)(into, page, row, next, position);
  }
}
