// Section 3.3 of the ICD.
import * as z from "zod/mini";

export type Tags = Readonly<Record<string, string>>;

/** The ICD's one example of paging spells it `startfieldid`. */
export const PAGING_PARAMETERS: readonly string[] = ["maxfile", "startfileid", "startfieldid"];

export const tagValue = z.string().check(
  z.regex(/^[^\p{Cc}\p{Cs}]{1,256}$/u, "expected 1 to 256 characters, and no control character"),
  // Nobody would see why it matches nothing.
  z.refine((text) => text === text.trim(), "it starts or ends with a space"),
);

const tagName = tagValue.check(
  z.refine((name) => !PAGING_PARAMETERS.includes(name), "it is a paging parameter, and cannot be a tag"),
);

export function byTag<T extends z.ZodMiniType>(value: T): z.ZodMiniType<Record<string, z.output<T>>> {
  // zod leaves such a key out of a record without a word.
  const noPrototype = z.refine<unknown>(
    (tags) => !Object.hasOwn(Object(tags), "__proto__"),
    "__proto__ cannot be a tag",
  );
  return z.pipe(z.any().check(noPrototype), z.record(tagName, value));
}

export const tagsSchema: z.ZodMiniType<Tags> = byTag(tagValue);
