// Spells units the target's way. They stand for the same quantity, so the values stay as they are.
import {
  type Attribute,
  attributeFromBytes,
  decodeLatin1,
  textAttribute,
  textOf,
} from "@sciconv/model/internal";
import * as z from "zod/mini";
import { variablePass } from "../variable-pass.ts";

/** Text, or in a list the Latin-1 spelling of its bytes. */
export const storedText = z.union([z.string(), z.tuple([z.string()])]);

type StoredText = z.infer<typeof storedText>;

export function storeText({ value, bytes }: Attribute): StoredText {
  return bytes ? [decodeLatin1(bytes)] : String(value);
}

export function restoreText(stored: StoredText): Attribute {
  if (typeof stored === "string") return textAttribute(stored);
  return attributeFromBytes(
    "text",
    Uint8Array.from(stored[0], (char) => char.charCodeAt(0)),
  );
}

export const units = variablePass({
  name: "units",
  /** As they were, and as they became. */
  note: z.tuple([storedText, z.string()]),

  lower({ variable, path }, respell: (units: string) => string | undefined, { report }) {
    const attribute = variable.attributes.get("units");
    const text = textOf(attribute);
    const given = text && respell(text);
    if (!attribute || !given || given === text) return undefined;
    variable.attributes.set("units", textAttribute(given));
    report("changed", path, `its units, ${text}, are spelt ${given}`);
    return [storeText(attribute), given] as [StoredText, string];
  },

  raise({ variable: { attributes } }, [original, given]) {
    if (textOf(attributes.get("units")) === given) attributes.set("units", restoreText(original));
    return undefined;
  },
});
