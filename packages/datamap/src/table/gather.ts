// The hot loops that take one field's values out of the records of a page.
import { copyRange, decodeNumbers, encodeNumbers } from "@sciconv/model/internal";
import type { Page } from "../file/pages.ts";
import type { Layout } from "../wire/layout.ts";
import type { NumberType } from "../wire/types.ts";
import type { Field } from "./fields.ts";

/** A field's items, being put side by side. */
export interface Gathering {
  readonly field: Field;
  readonly itemBytes: number;
  readonly bytes: Uint8Array;
  /** Bytes to step over for a record that lacks the field. */
  readonly gap: number;
  at: number;
}

/** `first` and `end` count from the page's first row. */
type Gatherer = (into: Gathering, page: Page, first: number, end: number) => void;

/** The usual case. Short runs move several times faster within one buffer, so they meet in the page's spare room. */
const gatherAsStored: Gatherer = (into, { bytes, spare, starts, layouts, bounds }, first, end) => {
  let layout: Layout | undefined;
  let position: number | undefined;
  let at = spare;
  for (let row = first; row < end; row++) {
    if (layouts[row] !== layout) {
      layout = layouts[row];
      position = into.field.positions.get(layout);
    }
    if (position === undefined) continue;
    const from = starts[row] + bounds[row][2 * position];
    const to = starts[row] + bounds[row][2 * position + 1];
    bytes.copyWithin(at, from, to);
    at += to - from;
  }
  into.bytes.set(bytes.subarray(spare, at), into.at);
  into.at += at - spare;
};

/** Each string starts a cell, which is zeroed already. */
function putStrings(into: Gathering, stored: Uint8Array): void {
  for (let next = 0; next < stored.length; into.at += into.itemBytes) {
    const nul = stored.indexOf(0, next);
    const end = nul < 0 ? stored.length : nul;
    copyRange(into.bytes, into.at, stored, next, Math.min(end - next, into.itemBytes));
    next = end + 1;
  }
}

/** For strings, numbers that change type, and scalars that some records lack. */
const gatherEach: Gatherer = (into, { bytes, starts, layouts, bounds }, first, end) => {
  const { type, positions } = into.field;
  for (let row = first; row < end; row++) {
    const position = positions.get(layouts[row]);
    if (position === undefined) {
      into.at += into.gap;
      continue;
    }
    const own = layouts[row].slots[position].type;
    const stored = bytes.subarray(
      starts[row] + bounds[row][2 * position],
      starts[row] + bounds[row][2 * position + 1],
    );
    if (type === "string") putStrings(into, stored);
    else {
      const values =
        own === type
          ? stored
          : encodeNumbers(type as NumberType, decodeNumbers(own as NumberType, stored, "little"), "little");
      into.bytes.set(values, into.at);
      into.at += values.length;
    }
  }
};

export function gathererFor({ field, gap }: Gathering): Gatherer {
  return field.type === "string" || field.types.size > 1 || gap > 0 ? gatherEach : gatherAsStored;
}
