import { somePart } from "../message/datatype.ts";
import type { Scaling } from "./scales.ts";
import type { Entry } from "./walk.ts";

/** In words, what the file says of an object that the model has no place for. */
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
