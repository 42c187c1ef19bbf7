// What netCDF classic lacks, and the passes that make up for it.

import {
  type Attribute,
  exactly,
  isBig,
  isInteger,
  legalName,
  markedUnsigned,
  missingMarkers,
  type NumericKind,
  otherSign,
  shapeOf,
  VALUE_ATTRIBUTES,
  wordKind,
} from "@sciconv/model/internal";
import {
  isNcType,
  isVariant,
  loadNotes,
  MAX_RANK,
  NETCDF_ORIGIN,
  type NetcdfVariant,
  plainestVariant,
  readNetcdf,
  VARIANTS,
  variantOf,
  writeNetcdf,
} from "@sciconv/netcdf-classic/internal";
import type { Field, Owner, Scope } from "../../draft.ts";
import { attributeNames } from "../../passes/attributes/attribute-names.ts";
import { attributeValues } from "../../passes/attributes/attribute-values.ts";
import { asNumbers, asText, type Encoded } from "../../passes/attributes/forms.ts";
import { defaultFill } from "../../passes/missing/default-fill.ts";
import { fillType } from "../../passes/missing/fill-type.ts";
import { type Context, never, type Step, step } from "../../passes/pass.ts";
import { flatten } from "../../passes/structure/flatten.ts";
import { fold, toRank } from "../../passes/structure/fold.ts";
import { legalNames } from "../../passes/structure/names.ts";
import { origin } from "../../passes/structure/origin.ts";
import { recordDimension } from "../../passes/structure/record-dimension.ts";
import { compound } from "../../passes/types/compound.ts";
import { flags } from "../../passes/types/flags.ts";
import { parts } from "../../passes/types/parts.ts";
import { ragged } from "../../passes/types/ragged.ts";
import { retype } from "../../passes/types/retype.ts";
import { strings } from "../../passes/types/strings.ts";
import { textWidth } from "../../passes/types/text-width.ts";
import { unsigned } from "../../passes/types/unsigned.ts";
import { cfSteps } from "../datamap/cf.ts";
import { stepsFromFits } from "../fits/meaning.ts";
import type { Format } from "../format.ts";
import { honourDefaultFill, maskedByDefault } from "./fill.ts";

const RESIDUE_NAME = "sciconv";

/** xarray applies _Unsigned to _FillValue alone, and so misses a second marker that is stored as a negative number. */
function hidesMarker({ attributes }: Field, kind: NumericKind): boolean {
  if ((kind !== "uint8" && kind !== "uint16") || !attributes.has("_FillValue") || markedUnsigned(attributes))
    return false;
  return missingMarkers(attributes, kind)
    .slice(1)
    .some((marker) => exactly(otherSign(kind), marker) === undefined);
}

function replacementTypes(variable: Field, kind: NumericKind, variant: NetcdfVariant): NumericKind[] {
  if (kind === "float16") return ["float32"];
  if (variant !== "cdf5" && hidesMarker(variable, kind)) return [kind === "uint8" ? "int16" : "int32"];
  return isBig(kind) && variant !== "cdf5" ? ["int32", "float64"] : [];
}

function encodeAttribute(
  { variable }: Owner,
  name: string,
  attribute: Attribute,
  variant: NetcdfVariant,
): Encoded | undefined {
  const { type, value } = attribute;
  const followsVariable = VALUE_ATTRIBUTES.includes(name) && variable?.type.kind === type.kind;
  if (typeof value === "string" || isNcType(type.kind, variant) || followsVariable) return undefined;
  if (value === null || Array.isArray(value)) return asText(attribute);
  const word = wordKind(type);
  const kinds: NumericKind[] = isNcType(word, variant)
    ? [word]
    : isInteger(word)
      ? ["int32", "float64"]
      : ["float32"];
  return asNumbers(attribute, kinds) ?? asText(attribute);
}

async function stepsFor(
  variant: NetcdfVariant,
  coordinates: boolean,
  root: Scope,
  context: Context,
): Promise<(Step | Step[])[]> {
  const notes = await loadNotes(root.origin, context.signal);
  if (notes === null)
    context.report("warning", "/", "the residue's notes on the netCDF layout are damaged, and are ignored");
  await honourDefaultFill(root, context.signal);
  const { derive, place } = stepsFromFits(root, { isCf: true, coordinates });
  // In another variant the notes are foreign, and so go into residue.
  const isAway = notes?.lasting && notes.variant !== variant;
  return [
    ...derive,
    step(origin, { format: isAway ? variant : NETCDF_ORIGIN }),
    ...(await cfSteps(root, { order: "big", isNetcdf: true }, context)),
    step(flatten, { keeps: never }),
    ...place,
    [step(compound, undefined), step(ragged, { holds: never, legalName })],
    step(textWidth, { holds: never }),
    step(strings, undefined),
    step(parts, ["complex", "opaque"]),
    step(flags, ["boolean", "bit", "enum"]),
    step(fillType, undefined),
    step(retype, {
      candidates: ({ variable }, kind) => replacementTypes(variable, kind, variant),
      hint: "Use CDF-5 (--to cdf5), or --lossy to round them.",
    }),
    // An empty variable may be given one more.
    step(fold, (site) => toRank(MAX_RANK - Number(shapeOf(site.variable).includes(0)))(site)),
    step(recordDimension, undefined),
    step(defaultFill, { defaultFill: (variable, kind) => maskedByDefault(variable, kind, variant) }),
    ...(variant === "cdf5" ? [] : [step(unsigned, undefined)]),
    step(attributeValues, {
      encode: (owner, name, attribute) => encodeAttribute(owner, name, attribute, variant),
    }),
    step(legalNames, { ignoresCase: false, dimension: legalName, node: ({ name }) => legalName(name) }),
    step(attributeNames, {
      ignoresCase: false,
      reserved: RESIDUE_NAME,
      legal: (_owner, name) => legalName(name),
    }),
  ];
}

export const netcdf: Format = {
  names: ["cdf1", "cdf2", "cdf5"],
  extensions: { ".nc": {}, ".cdf": {}, ".netcdf": {} },
  options: [],
  residueName: RESIDUE_NAME,
  profiles: [],
  identify: variantOf,
  open: readNetcdf,

  async validate(source, name, log, { signal }) {
    const { validateNetcdf } = await import("@sciconv/netcdf-classic/validate");
    await validateNetcdf(source, name as NetcdfVariant, log, signal);
  },

  async target({ to, signal, coordinates = false }, input, root) {
    const chosen = [to, input].find(isVariant) ?? (await loadNotes(root.origin, signal))?.variant;
    return {
      label: chosen ? VARIANTS[chosen].label : "netCDF",
      // What is lowered for CDF-5 and then fits CDF-2 needed none of CDF-2's workarounds.
      derivesCoordinates: true,
      steps: (draft, context) => stepsFor(chosen ?? "cdf5", coordinates, draft, context),
      async write(dataset, sink, options) {
        const variant = chosen ?? plainestVariant(dataset);
        await writeNetcdf(dataset, sink, { ...options, variant });
        return variant;
      },
    };
  },
};
