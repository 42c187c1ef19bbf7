// The hot loops that take one field's values out of the records of a page.
import { copyRange, decodeNumbers, encodeNumbers, joinRanges } from "@sciconv/model/internal";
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

/** Notes where the field's values start and end in each record that has it. Returns how many numbers that is. */
function listRanges(
  ranges: Int32Array,
  { positions }: Field,
  { starts, layouts, bounds }: Page,
  first: number,
  end: number,
): number {
  let layout: Layout | undefined;
  let position = -1;
  let count = 0;
  for (let row = first; row < end; row++) {
    if (layouts[row] !== layout) {
      layout = layouts[row];
      position = positions.get(layout) ?? -1;
    }
    if (position < 0) continue;
    const start = starts[row];
    const own = bounds[row];
    ranges[count++] = start + own[2 * position];
    ranges[count++] = start + own[2 * position + 1];
  }
  return count;
}

/** The usual case. */
const gatherAsStored: Gatherer = (into, page, first, end) => {
  const { workspace } = page;
  const ranges = workspace?.ranges ?? new Int32Array(2 * (end - first));
  const count = listRanges(ranges, into.field, page, first, end);
  const length = joinRanges(
    workspace?.bytes ?? into.bytes.subarray(into.at),
    page.bytes,
    ranges.subarray(0, count),
  );
  if (workspace) into.bytes.set(workspace.bytes.subarray(0, length), into.at);
  into.at += length;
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
