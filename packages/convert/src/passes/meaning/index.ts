// The passes that translate world coordinates and times between FITS and CF. Their code is loaded when one runs.
import * as z from "zod/mini";
import { storedText } from "../attributes/units.ts";
import { names, type Pass, size } from "../pass.ts";

function lazyPass<Note, Rules>(
  name: string,
  note: z.ZodMiniType<Note>,
  load: () => Promise<Pick<Pass<Note, Rules>, "lower" | "raise">>,
): Pass<Note, Rules> {
  return {
    name,
    note,
    lower: async (root, rules, context) => (await load()).lower(root, rules, context),
    raise: async (root, notes, context) => (await load()).raise(root, notes, context),
  };
}

// Lazy too: building schemas would slow the start of every command.
const keywords = z.lazy(() => z.array(z.tuple([z.string(), z.union([z.string(), z.number()])])));

const worldNote = z.lazy(() =>
  z.object({
    path: z.string(),
    /** The columns of a pixel list. */
    list: z.optional(names),
    /** The length of each pixel axis, NAXIS1 first. */
    sizes: z.array(size),
    /** The array's own dimensions, if it was given those of another with the same coordinates. */
    own: z.optional(names),
    /** Its longitudes run on beyond 180 degrees from the reference point. */
    runsOn: z.optional(z.literal(true)),
    /** Each coordinate's key and units, a few values by which to tell an edit of the keywords, and any time scale. */
    coordinates: z.array(
      z.tuple([z.string(), z.string(), z.array(z.nullable(z.number())), z.optional(z.string())]),
    ),
  }),
);

const placedNote = z.lazy(() =>
  z.object({
    path: z.string(),
    dimensions: names,
    /** What they were called before. */
    former: names,
    /** Each coordinate's key, name and dimensions. */
    coordinates: z.array(z.tuple([z.string(), z.string(), names])),
  }),
);

const cfTimeNote = z.lazy(() =>
  z.object({
    path: z.string(),
    /** Null if it had none. */
    units: z.nullable(storedText),
    /** The attributes that were set. */
    written: z.array(z.tuple([z.string(), z.string()])),
  }),
);

const fitsTimeNote = z.lazy(() =>
  z.object({
    path: z.string(),
    keywords,
    /** Each column's name, its CF units and those that it was given. */
    columns: z.array(z.tuple([z.string(), storedText, z.string()])),
  }),
);

const axisNote = z.lazy(() =>
  z.object({
    /** The coordinate variable's path; absent for an axis that has none. */
    path: z.optional(z.string()),
    /** With `#` for the axis's number. */
    keywords,
    /** The path of each image, and the axis's number in it. */
    images: z.array(z.tuple([z.string(), size])),
    /** The path of the column that -TAB refers to, and a checksum of its values. */
    lookup: z.optional(z.tuple([z.string(), z.number()])),
  }),
);

export type WorldNote = z.infer<typeof worldNote>;
export type PlacedNote = z.infer<typeof placedNote>;
export type CfTimeNote = z.infer<typeof cfTimeNote>;
export type FitsTimeNote = z.infer<typeof fitsTimeNote>;
export type AxisNote = z.infer<typeof axisNote>;
export type Written = z.infer<typeof keywords>;

export const worldCoordinates = lazyPass("world-coordinates", worldNote, async () => ({
  ...(await import("./from-fits/derive.ts")),
  ...(await import("./from-fits/follow.ts")),
}));
export const placedCoordinates = lazyPass(
  "placed-coordinates",
  placedNote,
  () => import("./from-fits/place.ts"),
);
export const cfTimes = lazyPass("cf-times", cfTimeNote, async () => ({
  ...(await import("./from-fits/time-columns.ts")),
  ...(await import("./from-fits/time-return.ts")),
}));
export const fitsTimes = lazyPass("fits-times", fitsTimeNote, () => import("./to-fits/time-columns.ts"));
export const axisKeywords = lazyPass("axis-keywords", axisNote, async () => ({
  ...(await import("./to-fits/describe.ts")),
  ...(await import("./to-fits/recover.ts")),
}));
