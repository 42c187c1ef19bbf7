import type { Dimension } from "@sciconv/model/internal";
import { somePart } from "../message/datatype.ts";
import type { Hdf5Variant } from "../netcdf4.ts";
import type { Scaling } from "./scales.ts";
import type { Entry } from "./walk.ts";

/** In words, what the file says of an object that the model has no place for. */
export function traitsOf(
  { object, name }: Entry,
  variant: Hdf5Variant,
  scaling: Scaling | undefined,
  axes: readonly (Dimension | undefined)[] = [],
): string[] {
  const traits: string[] = [];

  for (const attribute of object.attributes) {
    const isBookkeeping = attribute.name === "DIMENSION_LIST" || attribute.name === "REFERENCE_LIST";
    if (!isBookkeeping && somePart(attribute.type, (part) => part.class === "reference"))
      traits.push(`has references, not text, in its attribute ${attribute.name}`);
  }
  if (object.kind !== "dataset") return traits;
  const { shape, limits } = object.space;
  if (limits.some((limit, axis) => limit > shape[axis] && limit < Infinity))
    traits.push(`can grow to [${limits.join(", ")}]`);
  // The writer declares a _FillValue, or netCDF's default.
  const fillReturns =
    variant === "netcdf4" || object.attributes.some((attribute) => attribute.name === "_FillValue");
  if (object.fill?.some((byte) => byte !== 0) && !fillReturns) traits.push("has a fill value");
  if (object.space.isNull) traits.push("has a null dataspace, not an empty one");
  if (scaling?.label && scaling.label !== name) traits.push(`is a dimension scale labelled ${scaling.label}`);
  else if (scaling?.label !== undefined && !axes[0]) traits.push("is a dimension scale");
  if (scaling?.attached?.some((scales, axis) => scales.length > 0 && !axes[axis]))
    traits.push("has a dimension scale of another shape");
  if (scaling?.attached?.some((scales) => scales.length > 1))
    traits.push("has several dimension scales on one axis");
  somePart(object.type, (part) => {
    if (part.class === "reference") traits.push("holds references, not text");
    if (part.class === "opaque" && part.tag) traits.push(`has the opaque tag ${part.tag}`);
    return false;
  });
  return [...new Set(traits)];
}
