import {
  type Attributes,
  attributeBytes,
  type DataType,
  DEFAULT_FILL,
  encodeNumbers,
  exactly,
  isNumeric,
  NUMERIC_SIZE,
  type Scalar,
  scalarsOf,
} from "@sciconv/model/internal";
import type { Hdf5Variant } from "../netcdf4.ts";

/**
 * The value that the library puts in the gaps when someone appends. netCDF readers mask the default fill of bytes
 * only if it is declared here, so that is done only for those that have it as their `defaultFill`.
 */
export function fillValueOf(
  type: DataType,
  attributes: Attributes,
  variant: Hdf5Variant,
  defaultFill?: Scalar,
): Uint8Array | undefined {
  const stated = attributes.get("_FillValue");
  const kind = type.kind === "enum" ? type.base : type.kind;
  if (kind === "char")
    return Uint8Array.of(typeof stated?.value === "string" ? (attributeBytes(stated)[0] ?? 0) : 0);
  if (!isNumeric(kind)) return undefined;
  const usual = kind !== "float16" && NUMERIC_SIZE[kind] > 1 ? DEFAULT_FILL[kind] : defaultFill;
  const [value] = [...scalarsOf(stated), variant === "netcdf4" ? (usual ?? []) : []]
    .flat()
    .flatMap((candidate) => exactly(kind, candidate) ?? []);
  return value === undefined ? undefined : encodeNumbers(kind, [value], "little");
}
