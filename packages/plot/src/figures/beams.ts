// Which records a picture shows. A radar's beams and channels take turns, so they are picked like levels.

import type { Dimension, Span } from "@sciconv/model/internal";
import { spansOf, whole } from "../axes/spans.ts";
import { extentOf } from "../interval.ts";
import { indexesOf, readFloats, thinned } from "../numbers.ts";
import type { Level, Slice } from "../options.ts";
import { columnOf, type Site } from "../sites.ts";
import { MAX_CELLS_ALONG } from "./plane.ts";

/** Each is sliced by its values, like a dimension that runs from 0. Fewer records of one make no picture. */
const SELECTORS = [
  { name: "channel", noun: "channel", fewest: 1 },
  { name: "bmnum", noun: "beam", fewest: 10 },
];
const MAX_SELECTOR = 1000;

export interface Picked {
  /** A sample of the `total` that were picked. */
  readonly rows: Float64Array;
  readonly total: number;
  readonly levels: readonly Level[];
  readonly notes: readonly string[];
}

function holds({ start, count, step }: Span, value: number): boolean {
  return value >= start && value < start + count * step && (value - start) % step === 0;
}

export async function pickRecords(
  site: Site,
  byBeam: boolean,
  slices: Readonly<Record<string, Slice>> | undefined,
  signal: AbortSignal | undefined,
): Promise<Picked> {
  const [records] = site.variable.dimensions;
  const selectors: ((typeof SELECTORS)[number] & Dimension & { values: Float64Array })[] = [];
  for (const selector of byBeam ? SELECTORS : []) {
    const column = columnOf(site, selector.name);
    const values = column && (await readFloats(column, [whole(records)], signal));
    if (values?.every((value) => Number.isInteger(value) && value >= 0 && value < MAX_SELECTOR))
      selectors.push({ ...selector, values, size: extentOf(values)[1] + 1 });
  }
  const [span = whole(records), ...asked] = spansOf([records, ...selectors], slices);
  const [levels, notes]: [Level[], string[]] = [[], []];
  if (selectors.length === 0)
    return { rows: indexesOf(thinned(span, MAX_CELLS_ALONG)), total: span.count, levels, notes };

  let rows = indexesOf(span);
  for (const [at, { name, noun, fewest, size, values }] of selectors.entries()) {
    const counts = new Uint32Array(size);
    for (const row of rows) counts[values[row]]++;
    const most = extentOf(counts)[1];
    const isOnly = most === rows.length;
    const chosen =
      asked[at] ??
      (most >= fewest || isOnly ? { start: counts.indexOf(most), count: 1, step: 1 } : undefined);
    if (chosen) rows = rows.filter((row) => holds(chosen, values[row]));
    if (chosen?.count !== 1) notes.push(chosen ? `several ${noun}s` : `all ${noun}s`);
    else if (!isOnly || asked[at])
      levels.push({ dimension: name, size, index: chosen.start, label: `${noun} ${chosen.start}` });
    else if (name === "bmnum") notes.push(`${noun} ${chosen.start}`);
  }
  const every = Math.ceil(rows.length / MAX_CELLS_ALONG);
  return { rows: rows.filter((_, at) => at % every === 0), total: rows.length, levels, notes };
}
