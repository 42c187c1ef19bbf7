// Which column is which field. Notes are stored in residue, so their schema may widen but never narrow.
// Whatever differs from record to record is in columns, and so they do not grow with the file.

import type { Origin } from "@sciconv/model/internal";
import { checkedNotes } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { TYPES } from "./wire/types.ts";

export const DATAMAP_ORIGIN = "datamap";

/** The scalar that holds residue. It and the scalars after it, in the first record, are attributes. */
export const RESIDUE_SCALAR = "sciconv";

const details = /* @__PURE__ */ z.lazy(() =>
  z.object({
    /** The bytes of the field's name, one per character, if they are not the column's name in UTF-8. */
    spelling: z.optional(
      z.string().check(z.refine((name) => [...name].every((it) => it > "\0" && it <= "\xff"))),
    ),
    /** Some records lack it. */
    optional: z.optional(z.literal(true)),
    /** The column with its type tag in each record. */
    types: z.optional(z.string()),
    /** The column with its shape in each record. */
    shapes: z.optional(z.string()),
    /** It has one entry for each gate in the list of gates. */
    perEcho: z.optional(z.literal(true)),
  }),
);

/** The column's name, and the type that holds its values in every record. */
const field = /* @__PURE__ */ z.lazy(() => z.tuple([z.string(), z.enum(TYPES), z.optional(details)]));

const schema = /* @__PURE__ */ z.lazy(() =>
  z.object({
    kind: z.optional(z.string()),
    scalars: z.array(field),
    arrays: z.array(field),
    /** The column with each field's position in each record, for these scalars and then these arrays. */
    order: z.optional(z.string()),
    /** The column that the reader worked out from the time fields, and a digest of its values. */
    time: z.optional(z.tuple([z.string(), z.int()])),
  }),
);

export type Notes = z.infer<typeof schema>;
export type FieldNote = z.infer<typeof field>;

/** Undefined if the data never was DataMap, and null if its notes are damaged. */
export async function loadNotes(
  origin: Origin | undefined,
  signal?: AbortSignal,
): Promise<Notes | null | undefined> {
  return checkedNotes(origin, DATAMAP_ORIGIN, schema, signal);
}

/** The columns that say how other columns were stored, and are no fields themselves. */
export function helperColumns({ scalars, arrays, order, time }: Notes): Set<string> {
  const own = [...scalars, ...arrays].flatMap(([, , more]) => [more?.types, more?.shapes]);
  return new Set([...own, order, time?.[0]].filter((name) => name !== undefined));
}

/** In a column of types, a record that lacks the field. */
export const NO_TYPE = 0;
/** In a column of shapes or positions, no axis or no field. */
export const NO_ENTRY = -1;
