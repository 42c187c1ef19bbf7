// What an HDF5 file has beyond the model. It travels in residue, so the schema may only ever be widened.
import type { Origin } from "@sciconv/model/internal";
import * as z from "zod/mini";

export const HDF5_ORIGIN = "hdf5";

const schema = z.object({
  variant: z.enum(["netcdf4", "hdf5"]),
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
  /** An object's path, and in words something about it that h5wasm cannot write. */
  traits: z.optional(z.array(z.tuple([z.string(), z.string()]))),
});

export type Notes = z.infer<typeof schema>;

/** Undefined if the dataset did not come from HDF5, and null if its notes are damaged. */
export async function loadNotes(
  origin: Origin | undefined,
  signal?: AbortSignal,
): Promise<Notes | null | undefined> {
  return origin?.format === HDF5_ORIGIN
    ? (schema.safeParse(await origin.notes(signal)).data ?? null)
    : undefined;
}
