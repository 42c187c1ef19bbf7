import type { Attributes, Group } from "@sciconv/model/internal";

const CLASSIC_KINDS = ["int8", "char", "int16", "int32", "float32", "float64"];

function areClassic(attributes: Attributes): boolean {
  return [...attributes.values()].every(({ type, value, shape }) =>
    typeof value === "string" ? !shape : CLASSIC_KINDS.includes(type.kind),
  );
}

/** Whether a dataset keeps to netCDF's classic model, which a netCDF-4 file may promise to do. */
export function isClassicModel({ groups, dimensions, variables, attributes }: Group): boolean {
  return (
    groups.length === 0 &&
    dimensions.filter(({ unlimited }) => unlimited).length <= 1 &&
    areClassic(attributes) &&
    variables.every(
      ({ type, attributes: own }) =>
        areClassic(own) &&
        CLASSIC_KINDS.includes(own.has("_Unsigned") ? type.kind.replace(/^u/, "") : type.kind),
    )
  );
}
