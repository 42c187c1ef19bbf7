import * as z from "zod/mini";
import { names } from "../pass.ts";

export const note = z.object({
  axis: z.string(),
  index: z.optional(z.string()),
  /** `optional`: a row without values has an empty list. `shapes`: how much of each cell is used. */
  indexed: z.array(
    z.tuple([
      z.string(),
      z.optional(z.object({ optional: z.optional(z.literal(true)), shapes: z.optional(z.string()) })),
    ]),
  ),
  dense: names,
  /** The same lists in their own order. They are of the index, and then of each of `indexed`. */
  copies: z.optional(names),
});

export type ScatterNote = z.infer<typeof note>;
