// From CF's packing, missing values and units to a field header's.
import {
  LossError,
  misfit,
  missingMarkers,
  NUMERIC_SIZE,
  packingOf,
  textAttribute,
  typeName,
  type VariableParts,
} from "@sciconv/model/internal";
import { FIELD_ATTRIBUTES, takeMembers } from "../attributes.ts";
import { LOG_UNITS, markersOf, RGBA } from "../describe/values.ts";
import { ENCODING_OF, isStoredKind, kindOf, LOG_TRANSFORM, type StoredKind } from "../headers/encodings.ts";
import type { FieldHeader, Variant } from "../headers/layouts.ts";
import { textIn } from "../headers/struct.ts";
import { type Planning, textNamed } from "./context.ts";

const SCALING_SPECIFIED = 4;

export function isColour(variable: VariableParts): boolean {
  return variable.type.kind === "uint32" && textNamed(variable, RGBA[0]) === RGBA[1];
}

export function storedKindOf(variable: VariableParts): StoredKind {
  const { kind } = variable.type;
  const place = `variable ${variable.name}`;
  if (!isStoredKind(kind) || (kind === "uint32" && !isColour(variable)))
    throw misfit(place, `MDV has no type for ${typeName(variable.type)}`);
  if (NUMERIC_SIZE[kind] === 4 && packingOf(variable.attributes).isPacked)
    throw misfit(place, "MDV scales only 8-bit and 16-bit integers");
  return kind;
}

function withPacking(
  header: FieldHeader,
  variable: VariableParts,
  kind: StoredKind,
  { lossy, report }: Planning,
): FieldHeader {
  const exact = packingOf(variable.attributes);
  const [scale, bias] = [Math.fround(exact.scale), Math.fround(exact.offset)];
  if (Object.is(scale, exact.scale) && Object.is(bias, exact.offset)) return { ...header, scale, bias };
  const top = 256 ** NUMERIC_SIZE[kind] - 1;
  const error = Math.max(
    ...[0, top].map((stored) => Math.abs(stored * (scale - exact.scale) + bias - exact.offset)),
  );
  const rounded = `its scale and offset are rounded to float32, which moves values by up to ${Number(error.toPrecision(2))}`;
  // Packing has already moved them by up to half a step.
  const harmless = error <= Math.abs(exact.scale) / 2;
  if (!harmless && !lossy)
    throw new LossError(`in MDV ${rounded}`, {
      place: `variable ${variable.name}`,
      hint: "Use --lossy to allow that, or leave it out with --select.",
    });
  report(harmless ? "changed" : "lost", variable, rounded);
  return { ...header, scale, bias };
}

/** A double on float data means the float that the data was rounded to. */
function statedMarkers({ attributes }: VariableParts, kind: StoredKind): number[] {
  const markers = missingMarkers(attributes, kind === "float32" ? "float64" : kind);
  return [...new Set(markers.map((marker) => Math.fround(Number(marker))))];
}

/** `noted` says that `base` is the header that the field had. */
export function withValues(
  base: FieldHeader,
  noted: boolean,
  variable: VariableParts,
  variant: Variant,
  planning: Planning,
): FieldHeader {
  const kind = storedKindOf(variable);
  const [, logged] = LOG_UNITS.exec(String(variable.attributes.get("units")?.value)) ?? [];
  const attributes = new Map(variable.attributes);
  if (logged !== undefined) attributes.set("units", textAttribute(logged));
  let header = takeMembers(variant.layouts.field, base, FIELD_ATTRIBUTES, attributes);
  // Plain units on a field that was shown as logarithms are an edit. LROSE's own CF files have just the attribute.
  if (logged !== undefined) header.transform_type = LOG_TRANSFORM;
  else if (noted && kind !== "uint32" && header.transform_type === LOG_TRANSFORM) header.transform_type = 0;
  const units = attributes.get("units")?.value;
  if (typeof units === "string" && units !== textIn(header.units))
    planning.report("warning", variable, `its units are cut to "${textIn(header.units)}" in MDV`);

  const sameKind = noted && kindOf(base) === kind;
  if (NUMERIC_SIZE[kind] < 4) header = withPacking(header, variable, kind, planning);
  else if (!sameKind) header = { ...header, scale: 1, bias: 0 };
  const markers = statedMarkers(variable, kind);
  if (kind !== "uint32" && !(sameKind && String(markersOf(base, kind)) === String(markers))) {
    if (markers.length > 2)
      planning.report(
        "warning",
        variable,
        `MDV readers will mask only ${markers[0]} and ${markers[1]} of its missing values`,
      );
    const nothing = kind === "float32" ? Number.NaN : 256 ** NUMERIC_SIZE[kind];
    header.missing_data_value = markers[0] ?? nothing;
    header.bad_data_value = markers[1] ?? header.missing_data_value;
  }
  if (!sameKind) header.scaling_type = NUMERIC_SIZE[kind] < 4 ? SCALING_SPECIFIED : 0;
  return { ...header, encoding_type: ENCODING_OF[kind], data_element_nbytes: NUMERIC_SIZE[kind] };
}
