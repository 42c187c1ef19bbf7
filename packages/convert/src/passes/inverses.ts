import { attributeNames } from "./attributes/attribute-names.ts";
import { attributeValues } from "./attributes/attribute-values.ts";
import { hoist } from "./attributes/hoist.ts";
import { defaultFill } from "./missing/default-fill.ts";
import { fillType } from "./missing/fill-type.ts";
import { oneMarker } from "./missing/one-marker.ts";
import { storedLimits } from "./missing/stored-limits.ts";
import type { Inverse } from "./pass.ts";
import { axes } from "./structure/axes.ts";
import { flatten } from "./structure/flatten.ts";
import { legalNames } from "./structure/names.ts";
import { origin } from "./structure/origin.ts";
import { recordDimension } from "./structure/record-dimension.ts";
import { tabulate } from "./structure/tabulate.ts";
import { characters } from "./types/characters.ts";
import { compound } from "./types/compound.ts";
import { flags } from "./types/flags.ts";
import { parts } from "./types/parts.ts";
import { ragged } from "./types/ragged.ts";
import { retype } from "./types/retype.ts";
import { strings } from "./types/strings.ts";
import { textWidth } from "./types/text-width.ts";
import { unsigned } from "./types/unsigned.ts";

/** Every pass that any release has written into residue. None may ever be removed. */
export const INVERSES: readonly Inverse[] = [
  attributeNames,
  attributeValues,
  axes,
  characters,
  compound,
  defaultFill,
  fillType,
  flags,
  flatten,
  hoist,
  legalNames,
  oneMarker,
  origin,
  parts,
  ragged,
  recordDimension,
  retype,
  storedLimits,
  strings,
  tabulate,
  textWidth,
  unsigned,
];
