// The attributes that h5wasm can write, and how many of them a dataset takes.
import { type Hdf5Variant, holdsAttribute, MAX_ORDERED_ATTRIBUTES } from "@sciconv/hdf5/internal";
import { type Attribute, attributeBytes, wordKind } from "@sciconv/model/internal";
import type { Field, Site } from "../../draft.ts";
import { asNumbers, asPrintable, asText, type Encoded, withoutNuls } from "../../passes/attributes/forms.ts";

/** Leaves room for the attributes of CF and of dimension scales. */
export const MAX_ATTRIBUTES = MAX_ORDERED_ATTRIBUTES - 100;
const NEEDED =
  /^(_|(scale_factor|add_offset|missing_value|valid_(min|max|range)|units|calendar|coordinates)$)/;

/** Whether a dataset has room for an attribute. The others go to its group, which has no such limit. */
export function hasRoom(): (site: Site, name: string) => boolean {
  const staying = new Map<Field, Set<string>>();
  return ({ variable }, name) => {
    if (variable.attributes.size <= MAX_ATTRIBUTES) return true;
    const byNeed = (a: string, b: string): number => Number(NEEDED.test(b)) - Number(NEEDED.test(a));
    const names =
      staying.get(variable) ?? new Set([...variable.attributes.keys()].sort(byNeed).slice(0, MAX_ATTRIBUTES));
    staying.set(variable, names);
    return names.has(name);
  };
}

export function encodeAttribute(
  name: string,
  attribute: Attribute,
  variant: Hdf5Variant,
): Encoded | undefined {
  const { type, value, shape } = attribute;
  if (typeof value === "string") {
    const isFillCharacter =
      variant === "netcdf4" && name === "_FillValue" && attributeBytes(attribute).length === 1;
    // On reading, NULs at the end are padding.
    const bare = isFillCharacter ? { attribute, form: {} } : withoutNuls(attribute);
    return bare && holdsAttribute(bare.attribute, variant) ? bare : asPrintable(asText(attribute));
  }
  // A list of one string would read back as the string.
  if (holdsAttribute(attribute, variant) && !(Array.isArray(value) && value.length === 1 && !shape))
    return undefined;
  if (value === null || Array.isArray(value)) return asText(attribute);
  return asNumbers(attribute, [type.kind === "float16" ? "float32" : wordKind(type)]);
}
