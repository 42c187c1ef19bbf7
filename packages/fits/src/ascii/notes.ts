// Describes how an ASCII table spelt its numbers, and what lay between its columns.

import {
  BATCH_BYTES,
  type Batch,
  decodeLatin1,
  overlap,
  packed,
  ranges,
  rowRegion,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { StoredHdu } from "../hdu/structure.ts";
import type { Warn } from "../notes.ts";
import { gapsBetween } from "./field.ts";
import { cellValue, type StoredField, textReader } from "./read.ts";
import { laneOf, spellLike } from "./spelling.ts";

/** Beyond this the notes would grow with the data. */
const MAX_SAMPLE_BYTES = 256 << 10;
const CHANGE_BYTES = 8;

const size = /* @__PURE__ */ z.lazy(() => z.int().check(z.gte(0), z.lte(2 ** 31)));
const changes = /* @__PURE__ */ z.lazy(() =>
  z.array(z.tuple([z.int(), z.string().check(z.regex(/^[\0-\xff]*$/))])),
);

// This is stored in residue: later versions must go on reading it.
export const asciiNotes = /* @__PURE__ */ z.lazy(() =>
  z.object({
    rowBytes: size,
    /** For each column: where it starts, and the rows at which its style changes. */
    fields: z.array(z.tuple([size, changes])),
    /** The same for each stretch between columns, which is blank until its first change. */
    gaps: z.array(z.tuple([size, changes])),
  }),
);

export type AsciiNotes = z.infer<typeof asciiNotes>;
type Changes = z.infer<typeof changes>;

export async function noteSpelling(
  hdu: StoredHdu,
  fields: readonly StoredField[],
  warn: Warn,
  signal?: AbortSignal,
): Promise<AsciiNotes> {
  const [rowBytes, rows] = hdu.axes;
  const numeric = fields.map((field) => ({ field, samples: [] as string[], changes: [] as Changes }));
  const gaps = gapsBetween(fields, rowBytes).map(([start, end]) => ({
    start,
    end,
    last: "",
    changes: [] as Changes,
  }));
  // Styles only spell values, but text between the columns may say something: each has its own allowance.
  const room = { styles: MAX_SAMPLE_BYTES, gaps: MAX_SAMPLE_BYTES };
  const reader = textReader(hdu, 0, rowBytes);
  const follow = async ([first, count]: [number, number], batch: Batch): Promise<void> => {
    const text = decodeLatin1(packed(await reader.read(rowRegion([rows], first, count), batch), batch));
    for (let at = 0, row = first; at < text.length; at += rowBytes, row++) {
      for (const { field, samples, changes: list } of room.styles < 0 ? [] : numeric) {
        if (field.code === "A") continue;
        const cell = text.slice(at + field.start, at + field.start + field.width);
        const value = cellValue(hdu, field, row, cell);
        if (spellLike(samples[laneOf(value)], value, field) === cell) continue;
        samples[laneOf(value)] = cell;
        room.styles -= cell.length + CHANGE_BYTES;
        list.push([row, cell]);
      }
      for (const gap of room.gaps < 0 ? [] : gaps) {
        const between = text.slice(at + gap.start, at + gap.end);
        if (gap.last ? between === gap.last : !/[^ ]/.test(between)) continue;
        gap.last = between;
        room.gaps -= between.length + CHANGE_BYTES;
        gap.changes.push([row, between]);
      }
    }
  };
  if (rowBytes > 0)
    await overlap(ranges(rows, Math.ceil(BATCH_BYTES / rowBytes)), follow, signal, { inFlight: 1 });
  if (room.styles < 0)
    warn("its cells are written in too many ways to remember; a copy has the same values, spelt more evenly");
  if (room.gaps < 0)
    warn("there is too much text outside its columns to remember; a copy has blanks there", true);
  return {
    rowBytes,
    fields: numeric.map(({ field, changes: list }) => [field.start, list]),
    gaps: gaps
      .filter((gap) => room.gaps >= 0 && gap.changes.length > 0)
      .map((gap) => [gap.start, gap.changes]),
  };
}
