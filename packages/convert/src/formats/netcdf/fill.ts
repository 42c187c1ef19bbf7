// netCDF's default fill, which classic and netCDF-4 readers both mask.

import { loadNotes } from "@sciconv/hdf5/outline";
import {
  DEFAULT_FILL,
  isInteger,
  markedUnsigned,
  type NumericKind,
  otherSign,
  reinterpret,
  type Scalar,
} from "@sciconv/model/internal";
import { isNcType, NETCDF_ORIGIN, type NetcdfVariant } from "@sciconv/netcdf-classic/internal";
import { type Field, readable, type Scope, sitesOf } from "../../draft.ts";
import { defaultFillOf } from "../../passes/missing/stated-fill.ts";

/** In data that was netCDF from the start, the default fill means what it says, and no attribute is added. */
export async function honourDefaultFill(root: Scope, signal: AbortSignal | undefined): Promise<void> {
  const notes = await loadNotes(root.origin, "netcdf4", signal);
  if (notes === undefined && root.origin?.format !== NETCDF_ORIGIN) return;
  const unfilled = new Set(notes?.unfilled);
  for (const { variable, path } of sitesOf(root)) {
    if (unfilled.has(readable(path))) continue;
    variable.defaultFillApplies = true;
    const { kind } = variable.type;
    if (kind === "int8" || kind === "uint8") variable.defaultFill = DEFAULT_FILL[kind];
  }
}

/** Data that was netCDF has its default fill again, whichever format has carried it since. */
export function recallDefaultFill(root: Scope): void {
  if (root.origin?.format !== NETCDF_ORIGIN && root.origin?.format !== "netcdf4") return;
  for (const { variable } of sitesOf(root)) {
    variable.defaultFill ??= defaultFillOf(variable);
    variable.defaultFillApplies = variable.defaultFill !== undefined;
  }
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
  return reinterpret(DEFAULT_FILL[stored], stored, kind);
}
