// Text and numeric attributes as JSON, for a target that has no attributes of its own.
import {
  type Attribute,
  type Attributes,
  attributeBytes,
  attributeFromBytes,
  fromBase64,
  isNumeric,
  NUMERIC_KINDS,
  NUMERIC_SIZE,
  textAttribute,
  toBase64,
} from "@sciconv/model/internal";
import * as z from "zod/mini";

/** A name with its text, or with its type and big-endian bytes. */
export const notedAttributes = z.array(
  z.union([
    z.tuple([z.string(), z.string()]),
    z.tuple([z.string(), z.enum([...NUMERIC_KINDS, "text"]), z.base64()]),
  ]),
);

type NotedAttributes = z.infer<typeof notedAttributes>;

export function noteAttributes(attributes: Attributes): NotedAttributes {
  return [...attributes].map(([name, attribute]) => {
    const { type, value, bytes } = attribute;
    if (typeof value === "string" && !bytes) return [name, value];
    return [name, isNumeric(type.kind) ? type.kind : "text", toBase64(attributeBytes(attribute))];
  });
}

export function recallAttributes(noted: NotedAttributes): Map<string, Attribute> {
  return new Map(
    noted.map((entry): [string, Attribute] => {
      if (entry.length === 2) return [entry[0], textAttribute(entry[1])];
      const [name, kind, base64] = entry;
      const bytes = fromBase64(base64);
      const whole = kind === "text" ? bytes.length : bytes.length - (bytes.length % NUMERIC_SIZE[kind]);
      return [name, attributeFromBytes(kind, bytes.subarray(0, whole))];
    }),
  );
}
