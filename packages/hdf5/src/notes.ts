// What an HDF5 file has beyond the model. It travels in residue, so the schema may only ever be widened.
import type { Origin } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { somePart } from "./message/datatype.ts";
import type { Scaling } from "./view/scales.ts";
import type { Entry } from "./view/walk.ts";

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

export function traitsOf({ object, name }: Entry, scaling: Scaling | undefined): string[] {
  const traits: string[] = [];
  if (object.kind === "datatype") traits.push("is a named type");
  for (const attribute of object.attributes) {
    const isBookkeeping = attribute.name === "DIMENSION_LIST" || attribute.name === "REFERENCE_LIST";
    if (!isBookkeeping && somePart(attribute.type, (part) => part.class === "reference"))
      traits.push(`has references, not text, in its attribute ${attribute.name}`);
  }
  if (object.kind !== "dataset") return traits;
  if (object.space.isNull) traits.push("has a null dataspace, not an empty one");
  if (scaling?.label && scaling.label !== name) traits.push(`is a dimension scale labelled ${scaling.label}`);
  if (scaling?.attached?.some((scales) => scales.length > 1))
    traits.push("has several dimension scales on one axis");
  somePart(object.type, (part) => {
    if (part.class === "reference") traits.push("holds references, not text");
    if (part.class === "opaque" && part.tag) traits.push(`has the opaque tag ${part.tag}`);
    return false;
  });
  return [...new Set(traits)];
}
