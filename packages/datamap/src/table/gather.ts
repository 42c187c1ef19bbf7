// Takes one field's values out of the records of a page.
import { copyRange, decodeNumbers, encodeNumbers } from "@sciconv/model/internal";
import type { Forms } from "../file/forms.ts";
import type { Page } from "../file/pages.ts";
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

/** Each string starts a cell, which is zeroed already. */
function putStrings(into: Gathering, stored: Uint8Array): void {
  for (let next = 0; next < stored.length; into.at += into.itemBytes) {
    const nul = stored.indexOf(0, next);
    const end = nul < 0 ? stored.length : nul;
    copyRange(into.bytes, into.at, stored, next, Math.min(end - next, into.itemBytes));
    next = end + 1;
  }
}

function putNumbers(into: Gathering, stored: Uint8Array, type: NumberType): void {
  const values = encodeNumbers(
    into.field.type as NumberType,
    decodeNumbers(type, stored, "little"),
    "little",
  );
  into.bytes.set(values, into.at);
  into.at += values.length;
}

/** `first` and `end` count from the page's first row. */
export function gather(into: Gathering, forms: Forms, page: Page, first: number, end: number): void {
  const { bytes, starts, formIds } = page;
  const { type, positions } = into.field;
  for (let row = first; row < end; row++) {
    const { layout } = forms.all[formIds[row]];
    const position = positions.get(layout);
    if (position === undefined) {
      into.at += into.gap;
      continue;
    }
    const bounds = forms.boundsOf(formIds[row]);
    const from = starts[row] + bounds[2 * position];
    const to = starts[row] + bounds[2 * position + 1];
    const own = layout.slots[position].type;
    if (type === "string") putStrings(into, bytes.subarray(from, to));
    else if (own !== type) putNumbers(into, bytes.subarray(from, to), own as NumberType);
    else {
      copyRange(into.bytes, into.at, bytes, from, to - from);
      into.at += to - from;
    }
  }
}
