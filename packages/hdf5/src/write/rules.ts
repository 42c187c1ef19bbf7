// The names, types and attributes that each variant can be written with.
import {
  type Attribute,
  type AttributeValue,
  attributeBytes,
  type DataType,
  decodeUtf8,
  isNumeric,
  legalName,
  type Variable,
} from "@sciconv/model/internal";
import {
  type Hdf5Variant,
  NETCDF_BOOKKEEPING,
  NOT_COORDINATE,
  SCALE_BOOKKEEPING,
  SCALE_CLASS,
} from "../netcdf4.ts";
import { isDeclarable } from "./compound-attributes.ts";

/** The netCDF library makes these up itself, and hides or refuses attributes that are so named. */
const NETCDF_VIRTUAL = /^_(Format|IsNetcdf4|SuperblockVersion|ARRAY_DIMENSIONS|Codecs|nczarr.*)$/;
const MAX_NAME = 4096;

/** h5wasm passes names on as C strings in UTF-8. Shortened names leave room for a suffix. */
function spellable(name: string): string {
  return (name.length > MAX_NAME ? name.slice(0, MAX_NAME / 2) : name).replace(/[\0\p{Cs}]/gu, "_") || "_";
}

/** The nearest name that a group, dataset or dimension can have. */
export function legalObjectName(name: string, variant: Hdf5Variant): string {
  const legal = variant === "netcdf4" ? legalName(name) : spellable(name).replace(/\/|^\.$/g, "_");
  return legal.startsWith(NOT_COORDINATE) ? legal.slice(1) : legal;
}

export function legalAttributeName(
  name: string,
  value: AttributeValue | undefined,
  variant: Hdf5Variant,
  onScale: boolean,
): string {
  const legal = variant === "netcdf4" ? legalName(name) : spellable(name);
  const scaleLike = variant === "netcdf4" || onScale || (legal === "CLASS" && value === SCALE_CLASS);
  const reserved =
    NETCDF_BOOKKEEPING.includes(legal) ||
    (SCALE_BOOKKEEPING.includes(legal) && (scaleLike || legal === "DIMENSION_LIST")) ||
    (variant === "netcdf4" && NETCDF_VIRTUAL.test(legal));
  return reserved ? `original_${legal.replace(/^_/, "")}_` : legal;
}

/** Whether a variable is the scale of its first dimension. In netCDF, one that has its name always is. */
export function isCoordinate(
  { name, dimensions }: Pick<Variable, "name" | "dimensions">,
  variant: Hdf5Variant,
): boolean {
  return dimensions[0]?.name === name && (variant === "netcdf4" || dimensions.length === 1);
}

/** netCDF's other types must be stored under names of their own, which h5wasm cannot do. */
export function isNetcdf4Type(type: DataType): boolean {
  if (type.kind === "text") return type.width === undefined;
  return type.kind === "char" || (isNumeric(type.kind) && type.kind !== "float16");
}

/** Whether text survives as a variable-length string, which is UTF-8 and ends at a NUL. */
function isPlainText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) && decodeUtf8(bytes) !== undefined;
}

export function holdsAttribute(attribute: Attribute, variant: Hdf5Variant): boolean {
  const { type, value, shape = [] } = attribute;
  if (attribute.values) return variant === "hdf5" && isDeclarable(type, attribute.values);
  if (variant === "netcdf4" && shape.length > 1) return false;
  if (Array.isArray(value)) return value.every((text) => !/[\0\p{Cs}]/u.test(text));
  if (typeof value !== "string") return value !== null && isNumeric(type.kind) && type.kind !== "float16";
  // netCDF keeps text as characters, which may be any bytes.
  return (
    type.kind === "text" &&
    ((variant === "netcdf4" && shape.length === 0) || isPlainText(attributeBytes(attribute)))
  );
}

/** HDF5 numbers an object's attributes with 16 bits. A few are left for the residue and netCDF's own. */
export const MAX_ORDERED_ATTRIBUTES = 65_000;

/** Whether the order of so many attributes can be stored. If not, a group's members are listed by name too. */
export function keepsOrder({ size }: ReadonlyMap<string, unknown>, spare = 0): boolean {
  return size <= MAX_ORDERED_ATTRIBUTES - spare;
}
