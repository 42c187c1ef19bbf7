import { NUMERIC_KINDS } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { notedAttributes } from "../attributes/noted.ts";
import { size } from "../pass.ts";

/** The attributes that the file was written with, as text. Any that differ now were edited. */
const shown = z.array(z.tuple([z.string(), z.string()]));

const variableNote = z.object({
  name: z.string(),
  kind: z.enum([...NUMERIC_KINDS, "char"]),
  /** Positions in `dimensions`. */
  axes: z.array(size),
  attributes: notedAttributes,
  /** Which field it is, which of its axes are z, y and x, and what its header showed; or which chunk it is. */
  stored: z.union([z.object({ field: size, zyx: z.array(z.int()), shown }), z.object({ chunk: size })]),
});

export const note = z.object({
  /** See `geometryOf`. */
  geometry: z.number(),
  dimensions: z.array(z.tuple([z.string(), size, z.optional(z.literal(true))])),
  variables: z.array(variableNote),
  attributes: notedAttributes,
  shown,
});

export type Note = z.infer<typeof note>;
export type VariableNote = z.infer<typeof variableNote>;
