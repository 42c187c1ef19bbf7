// netCDF's default fill, which classic and netCDF-4 readers both mask.
import { loadNotes as loadHdf5Notes } from "@sciconv/hdf5/outline";
import {
  DEFAULT_FILL,
  decodeNumbers,
  encodeNumbers,
  isInteger,
  markedUnsigned,
  type NumericKind,
  otherSign,
  type Scalar,
} from "@sciconv/model/internal";
import { isNcType, NETCDF_ORIGIN, type NetcdfVariant } from "@sciconv/netcdf-classic/internal";
import { type Field, type Scope, sitesOf } from "../draft.ts";

export async function cameFromNetcdf4(root: Scope, signal: AbortSignal | undefined): Promise<boolean> {
  return (await loadHdf5Notes(root.origin, signal))?.variant === "netcdf4";
}

/** In data that was netCDF from the start, the default fill means what it says, and no attribute is added. */
export async function honourDefaultFill(root: Scope, signal: AbortSignal | undefined): Promise<void> {
  if (root.origin?.format !== NETCDF_ORIGIN && !(await cameFromNetcdf4(root, signal))) return;
  for (const { variable } of sitesOf(root)) variable.defaultFillApplies = true;
}

export function maskedByDefault(
  variable: Field,
  kind: NumericKind,
  variant: NetcdfVariant,
): Scalar | undefined {
  const marked = markedUnsigned(variable.attributes);
  if (isNcType(kind, variant) && !(marked && kind.startsWith("u"))) {
    return variable.defaultFillApplies ? undefined : DEFAULT_FILL[kind];
  }
  if (!isInteger(kind) || (marked && variable.defaultFillApplies)) return undefined;
  // Readers compare the stored, signed number.
  const stored = otherSign(kind);
  return decodeNumbers(kind, encodeNumbers(stored, [DEFAULT_FILL[stored]], "big"), "big")[0];
}
