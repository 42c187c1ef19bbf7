// What an HDF5 file has beyond the model. It travels in residue, so the schema may only ever be widened.

import type { Origin } from "@sciconv/model/internal";
import { checkedNotes } from "@sciconv/model/internal";
import * as z from "zod/mini";
import type { Hdf5Variant } from "./netcdf4.ts";

const schema = /* @__PURE__ */ z.lazy(() =>
  z.object({
    /** It promised to keep to netCDF's classic model. */
    classic: z.optional(z.literal(true)),
    /** The paths of byte variables that have no fill, so that netCDF readers mask none of their values. */
    unfilled: z.optional(z.array(z.string())),
    links: z.optional(
      z.array(
        z.object({
          path: z.string(),
          kind: z.enum(["hard", "soft", "external"]),
          target: z.string(),
          file: z.optional(z.string()),
          followed: z.boolean(),
        }),
      ),
    ),
    /** The paths of named types. */
    types: z.optional(z.array(z.string())),
    /** An object's path, and in words something about it that h5wasm cannot write. */
    traits: z.optional(z.array(z.tuple([z.string(), z.string()]))),
  }),
);

export type Notes = z.infer<typeof schema>;

/** An origin is named after its variant. Undefined if the dataset did not come from that one, and null if its notes are damaged. */
export async function loadNotes(
  origin: Origin | undefined,
  variant: Hdf5Variant,
  signal?: AbortSignal,
): Promise<Notes | null | undefined> {
  return checkedNotes(origin, variant, schema, signal);
}
