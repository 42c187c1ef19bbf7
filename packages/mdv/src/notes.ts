// The headers as they were, for the members that CF has no place for. The writer starts from them.
import { checkedNotes, formatNumber, type Origin } from "@sciconv/model/internal";
import * as z from "zod/mini";
import { type FieldHeader, WIDE } from "./headers/layouts.ts";
import { asStored, type Layout, membersOf, type Value } from "./headers/struct.ts";

export const MDV_ORIGIN = "mdv";

// These are stored in residue: later versions must go on reading them.
const scalar = /* @__PURE__ */ z.lazy(() => z.union([z.number(), z.string()]));
/** A header's members that are not zero. NaN, infinities and -0 are strings. */
const members = /* @__PURE__ */ z.lazy(() => z.record(z.string(), z.union([scalar, z.array(scalar)])));

const SCHEMAS = {
  file: /* @__PURE__ */ z.lazy(() =>
    z.object({
      master: members,
      wide: z.optional(z.literal(true)),
      /** The lead time that was shown, which the field headers give. */
      lead: z.optional(z.number()),
      /** The radar parameter chunk: its place among the chunks, its header, and its members. */
      radar: z.optional(z.tuple([z.int().check(z.gte(0)), members, members])),
    }),
  ),
  field: /* @__PURE__ */ z.lazy(() => z.object({ field: members, vlevel: z.optional(members) })),
  chunk: /* @__PURE__ */ z.lazy(() => z.object({ chunk: members })),
};

export type Members = z.infer<typeof members>;
export type Notes = { [Kind in keyof typeof SCHEMAS]: z.infer<(typeof SCHEMAS)[Kind]> };

/** Members that the writer always works out for itself. */
const LAYOUT_MEMBER = /^(record_len\d|struct_id|\w+_offset|volume_size|n_chunks|size)$/;

export function toMembers<T>(layout: Layout<T>, struct: T): Members {
  const noted: Members = {};
  for (const [name, { kind }] of membersOf(layout)) {
    const value = struct[name] as Value;
    if (LAYOUT_MEMBER.test(name) || value === "" || Object.is(value, 0)) continue;
    const plain = (number: number): number | string => {
      const text = formatNumber(kind === "float32" ? kind : "float64", number);
      return Number.isFinite(number) && text !== "-0" ? Number(text) : text;
    };
    if (typeof value === "string") noted[name] = value;
    else if (typeof value === "number") noted[name] = plain(value);
    else {
      const used = value.findLastIndex((number) => !Object.is(number, 0)) + 1;
      if (used > 0) noted[name] = value.slice(0, used).map(plain);
    }
  }
  return noted;
}

export function fromMembers<T>(layout: Layout<T>, noted: Members): T {
  const struct = asStored(layout, {}) as Record<string, Value>;
  for (const [name, blank] of Object.entries(struct)) {
    const value = noted[name];
    if (value === undefined) continue;
    if (Array.isArray(blank)) struct[name] = [value].flat().map(Number);
    else struct[name] = typeof blank === "string" ? String(value) : Number(value);
  }
  return asStored(layout, struct as T);
}

export function originWith(notes: () => Notes[keyof Notes]): Origin {
  return { format: MDV_ORIGIN, notes: async () => notes() };
}

/** The notes of an MDV origin; undefined if there are none, and null if they are not usable. */
export async function loadNotes<Kind extends keyof Notes>(
  kind: Kind,
  origin: Origin | undefined,
): Promise<Notes[Kind] | undefined | null> {
  return (await checkedNotes<unknown>(origin, MDV_ORIGIN, SCHEMAS[kind])) as Notes[Kind] | undefined | null;
}

/** A look at the header that a variable had as an MDV field, of either variant. */
export async function notedHeader({
  origin,
}: {
  readonly origin?: Origin;
}): Promise<FieldHeader | undefined> {
  const notes = await loadNotes("field", origin);
  return notes ? fromMembers(WIDE.layouts.field, notes.field) : undefined;
}
