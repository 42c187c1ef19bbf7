import * as z from "zod/mini";
import { names } from "../pass.ts";

/** Some rows have an empty list where the others would have values, so a row without values gets one. */
const optional = z.optional(z.literal(true));

export const note = z.object({
  axis: z.string(),
  index: z.optional(z.string()),
  /** `shapes`: the column that says how much of each cell is used. */
  indexed: z.array(z.tuple([z.string(), z.optional(z.object({ optional, shapes: z.optional(z.string()) }))])),
  /** `extent`: the column that has the length of each list, so that masking its end does not shorten it. */
  dense: z.array(z.tuple([z.string(), z.optional(z.object({ optional, extent: z.string() }))])),
  /** The same lists in their own order. They are of the index, and then of each of `indexed`. */
  copies: z.optional(names),
});

export type ScatterNote = z.infer<typeof note>;
