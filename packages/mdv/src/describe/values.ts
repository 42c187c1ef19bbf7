// What a field's stored numbers mean, in CF's attributes.
import { type Attribute, exactly, numericAttribute, textAttribute } from "@sciconv/model/internal";
import { LOG_TRANSFORM, type StoredKind } from "../headers/encodings.ts";
import type { FieldHeader } from "../headers/layouts.ts";
import { textIn } from "../headers/struct.ts";

/** Marks a uint32 variable as colours. */
export const RGBA = ["mdv_encoding", "rgba32"] as const;

/** UDUNITS' way to write the natural logarithm of a quantity, which is what CF readers see of such a field. */
export const LOG_UNITS = /^ln\(re 1(?: |(?=\)$))(.*)\)$/s;

/** The missing value, then the bad one if it differs. One that the type cannot hold marks nothing. */
export function markersOf(header: FieldHeader, kind: StoredKind): number[] {
  if (kind === "uint32") return [];
  const markers = [header.missing_data_value, header.bad_data_value].flatMap(
    (marker) => exactly(kind, marker) ?? [],
  );
  return [...new Set(markers.map(Number))];
}

export function describeValues(header: FieldHeader, kind: StoredKind): [string, Attribute][] {
  if (kind === "uint32") return [[RGBA[0], textAttribute(RGBA[1])]];
  const attributes: [string, Attribute][] = [];
  if (header.transform_type === LOG_TRANSFORM) {
    const units = textIn(header.units);
    attributes.push(["units", textAttribute(`ln(re 1${units && " "}${units})`)]);
  }
  // LROSE does not scale floats, whatever their header says.
  if (kind !== "float32" && (header.scale !== 1 || header.bias !== 0)) {
    attributes.push(["scale_factor", numericAttribute("float32", [header.scale])]);
    attributes.push(["add_offset", numericAttribute("float32", [header.bias])]);
  }
  for (const [index, marker] of markersOf(header, kind).entries())
    attributes.push([index === 0 ? "_FillValue" : "missing_value", numericAttribute(kind, [marker])]);
  return attributes;
}
